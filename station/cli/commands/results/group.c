#include "station/cli/commands/results/commands.h"

static const PbOption OPTIONS[] = {
    {"attempt", "N", "that attempt, in place of the latest result"},
    {"by", "WHO", "the appraisers of stored runs: operator or station; else operator"},
    {"column", "NAME", "that column or item alone"},
    {"dialect", "NAME", "comma, or semicolon with decimal commas"},
    {"every", "SECONDS", "how often --follow looks for new runs; else 2"},
    {"follow", NULL, "keep sending new runs, and wait out any break"},
    {"format", "NAME", "csv, xlsx or jsonl; else by the ending of --out"},
    {"id", "ID", "the run with that id"},
    {"readings", NULL, "also the raw readings"},
    {"recheck", NULL, "offer the plant every run again, not only the new ones"},
    {"rows", "KIND", "a row for each of: runs, items or readings; else runs"},
    {"tested-as", "NAME", "the model's name in the stored runs, if it was another"},
    {"to", "URL", "postgresql://USER@HOST/DATABASE; the password comes from ~/.pgpass"},
    {"tolerance", "WIDTH", "max - min, for the share that the gauge takes of it"},
    {0},
};

static const PbCommand COMMANDS[] = {
    {"show", "SERIAL", "", "db readings plot id json lot model since until", "A unit's runs",
     "0012345", pb_command_show},
    {"export", NULL, "", "format out rows dialect db " PB_FILTER_OPTIONS, "Results as a table",
     "--format csv --out lot.csv --lot L1", pb_command_export},
    {"report unit", "SERIAL", "out", "db attempt id lot model since until" PB_LETTERHEAD_OPTIONS,
     "A unit's certificate", "0012345 --out 0012345.pdf", pb_command_report_unit},
    {"report lot", "[LOT]", "out", "db attempts subgroup " PB_FILTER_OPTIONS PB_LETTERHEAD_OPTIONS,
     "A lot's report: yield, capability, charts and units", "L1 --out L1.pdf",
     pb_command_report_lot},
    {"report period", NULL, "out", "db attempts subgroup " PB_FILTER_OPTIONS PB_LETTERHEAD_OPTIONS,
     "The same for a period, with yield by day, station and operator",
     "--since 2026-12-01 --until 2026-12-31 --out december.pdf", pb_command_report_period},
    {"stats", NULL, "", "db json attempts subgroup plot column " PB_FILTER_OPTIONS,
     "Yield and capability", "--lot L1", pb_command_stats},
    {"grr", "[FILE]", "",
     "sheet rename column tolerance by out db json lot model at origin since "
     "until" PB_LETTERHEAD_OPTIONS,
     "A gauge study, from a table or from stored runs", "--lot STUDY1 --out study.pdf",
     pb_command_grr},
    {"rejudge", NULL, "model", "lot serial since until tested-as db json",
     "What stored results would be under other limits", "--model M215HW03@0.2 --lot L1",
     pb_command_rejudge},
    {"sync", NULL, "to", "follow every recheck db json",
     "Send the store's runs to the plant's PostgreSQL",
     "--to postgresql://bench@plant/panels --follow", pb_command_sync},
    {"merge", "STORE...", "", "db json", "Add the runs of other stores to this one",
     "bench-1.db bench-2.db --db all.db", pb_command_merge},
    {"backup", NULL, "out", "db", "Copy the store, also while testing goes on",
     "--out results-2026-12-20.db", pb_command_backup},
    {0},
};

const PbCommandGroup PB_RESULTS_COMMANDS = {"Results and reports", COMMANDS, OPTIONS};
