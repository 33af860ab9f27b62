#include "station/cli/options.h"

#include "common/error.h"
#include "common/text/text.h"

#include <string.h>

const PbOption PB_OPTIONS[] = {
    {"at", "STATION", "runs of the station of that name"},
    {"attempt", "N", "that attempt, in place of the latest result"},
    {"attempts", "WHICH", "first or latest: whose values the items' figures use; else first"},
    {"bad", NULL, "it is known to fail"},
    {"by", "WHO", "the appraisers of stored runs: operator or station; else operator"},
    {"channel", "NAME", "the column to read, by name or number; else the first"},
    {"clear", NULL, "end the use of any correction"},
    {"column", "NAME", "that column or item alone"},
    {"company", "NAME", "the name at the head of the report"},
    {"count", "N", "how many readings; else until Ctrl-C on a terminal, and 5 elsewhere"},
    {"dark", "LEVEL", "the detector's output with no light; else 0"},
    {"db", "FILE",
     "the store, or to read the plant's URL; else $PANELBENCH_DB, or "
     "~/.local/share/panelbench/results.db"},
    {"defect", "A,B", "defects for every simulated unit, such as dim or slow_rise"},
    {"defect-rate", "SHARE", "the share of simulated units, 0 to 1, that get a defect at random"},
    {"dialect", "NAME", "comma, or semicolon with decimal commas"},
    {"encoding", "NAME", "the code page of files that are not Unicode, such as GBK or BIG5"},
    {"every", "SECONDS", "how often --follow looks for new runs; else 2"},
    {"fast", NULL, "let a simulated bench take no time"},
    {"follow", NULL, "keep sending new runs, and wait out any break"},
    {"format", "NAME", "csv, xlsx or jsonl; else by the ending of --out"},
    {"help", NULL, "this text"},
    {"hz", "N", "the flicker's frequency; else the most visible one"},
    {"id", "ID", "the run with that id"},
    {"invert", NULL, "more light gives a lower output"},
    {"json", NULL, "results as JSON, a line each"},
    {"lamp-ma", "N", "the lamp current, for the record"},
    {"listen", "ADDRESS", "an IP address other than 127.0.0.1, which then needs a token"},
    {"logo", "FILE", "a PNG for the head of the report"},
    {"lot", "NAME", "the lot"},
    {"method", "NAME", "rms, peak, peak_to_peak, jeita, vesa or fma; else rms"},
    {"model", "MODEL", "a model's name, NAME@REVISION, or a model file"},
    {"only", "A,B", "these procedures alone, such as color,response"},
    {"operator", "NAME", "who is testing"},
    {"origin", "KIND", "real or simulated runs alone"},
    {"out", "PATH", "where to write; - is standard output"},
    {"paced", NULL, "let emulators take as long as real instruments"},
    {"paper", "NAME", "a4 or letter"},
    {"plan", "NAME", "one of the model's plans; else production"},
    {"plot", "FILE", "also draw it, as .png, .svg or .pdf; - is SVG on standard output"},
    {"port", "N", "0 picks a free one; else 8210"},
    {"rate", "HZ", "samples a second, for a file with no time column"},
    {"readings", NULL, "also the raw readings"},
    {"reason", "TEXT", "why a unit is tested again or a rule is waived; needs --operator"},
    {"recheck", NULL, "offer the plant every run again, not only the new ones"},
    {"reference", "FILE",
     "the reference meter's readings of the four colours; else the second meter takes them"},
    {"retest", NULL, "test again the units of the lot that have not passed"},
    {"rows", "KIND", "a row for each of: runs, items or readings; else runs"},
    {"scene", "FILE", "a scratch file through which several emulators see one bench"},
    {"seed", "N", "another set of simulated units"},
    {"serial", "SERIAL", "the unit's serial number"},
    {"serials", "FILE", "a file of serials; - reads them from a scanner or a pipe"},
    {"since", "DATE", "runs from then on; local time unless it ends in Z"},
    {"station", "FILE", "the station file; sim is the simulated bench"},
    {"study", NULL, "for a gauge study: it may be repeated, and counts towards no yield"},
    {"subgroup", "N", "Cp and Cpk from groups of N units in a row; else from moving ranges"},
    {"temperature", "C", "the room's, for the record"},
    {"tested-as", "NAME", "the model's name in the stored runs, if it was another"},
    {"to", "URL", "postgresql://USER@HOST/DATABASE; the password comes from ~/.pgpass"},
    {"token-file", "FILE", "holds the token that every request must show; else $PANELBENCH_TOKEN"},
    {"tolerance", "WIDTH", "max - min, for the share that the gauge takes of it"},
    {"trace", "FILE", "record every byte to and from the instruments; replay:FILE plays it back"},
    {"until", "DATE", "runs up to then; a date counts to its end"},
    {"version", NULL, "the program's version"},
    {"waive", "A,B", "go on in spite of: warmup, dark_room, calibration or golden; needs --reason"},
    {0},
};

enum { OPTION_COUNT = G_N_ELEMENTS(PB_OPTIONS) - 1 };

struct PbOptions {
    GStrv values[OPTION_COUNT];
    gboolean flags[OPTION_COUNT];
};

const PbOption *pb_option_find(const char *name) {
    for (const PbOption *option = PB_OPTIONS; option->name; option++)
        if (g_str_equal(option->name, name))
            return option;
    return NULL;
}

static bool fail_unknown(const GError *fault, GError **error) {
    const char *const dashes = strstr(fault->message, " --");
    if (fault->code != G_OPTION_ERROR_UNKNOWN_OPTION || !dashes)
        return pb_fail(error, PB_ERROR_INPUT, "%s. See panelbench --help.", fault->message);
    const char *names[OPTION_COUNT + 1] = {NULL};
    for (size_t i = 0; i < OPTION_COUNT; i++)
        names[i] = PB_OPTIONS[i].name;
    g_autofree char *name = pb_text_excerpt(dashes + 3);
    g_autofree char *hint = pb_text_suggest(name, names);
    return pb_fail(error, PB_ERROR_INPUT, "unknown option --%s. %s", name,
                   g_str_has_prefix(hint, "Did") ? hint : "See panelbench --help.");
}

static bool check_values(const PbOptions *options, GError **error) {
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        if (options->values[i] && options->values[i][1])
            return pb_fail(error, PB_ERROR_INPUT, "--%s is given twice. Keep one.",
                           PB_OPTIONS[i].name);
        if (options->values[i] && !*options->values[i][0])
            return pb_fail(error, PB_ERROR_INPUT, "--%s is empty. Give it a value.",
                           PB_OPTIONS[i].name);
    }
    return true;
}

PbOptions *pb_options_parse(GStrv *arguments, GError **error) {
    g_autoptr(PbOptions) options = g_new0(PbOptions, 1);
    GOptionEntry entries[OPTION_COUNT + 1] = {0};
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        const PbOption *const option = &PB_OPTIONS[i];
        /* As file names, values come as their bytes, with no part played by the locale. */
        entries[i] = (GOptionEntry){.long_name = option->name,
                                    .short_name = g_str_equal(option->name, "help") ? 'h' : '\0',
                                    .arg = option->placeholder ? G_OPTION_ARG_FILENAME_ARRAY
                                                               : G_OPTION_ARG_NONE,
                                    .arg_data = option->placeholder ? (void *)&options->values[i]
                                                                    : (void *)&options->flags[i]};
    }
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GError) fault = NULL;
    g_option_context_set_help_enabled(context, FALSE);
    g_option_context_add_main_entries(context, entries, NULL);
    const bool parsed =
        g_option_context_parse_strv(context, arguments, &fault) || fail_unknown(fault, error);
    return parsed && check_values(options, error) ? g_steal_pointer(&options) : NULL;
}

void pb_options_free(PbOptions *options) {
    for (size_t i = 0; i < OPTION_COUNT; i++)
        g_strfreev(options->values[i]);
    g_free(options);
}

const char *pb_options_value(const PbOptions *options, const char *name) {
    const PbOption *const option = pb_option_find(name);
    g_assert(option);
    const ptrdiff_t index = option - PB_OPTIONS;
    if (options->values[index])
        return options->values[index][0];
    return options->flags[index] ? "" : NULL;
}
