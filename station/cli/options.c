#include "station/cli/options.h"

#include "common/error.h"
#include "common/text/text.h"

#include <string.h>

static const PbOption SHARED_OPTIONS[] = {
    {"at", "STATION", "runs of the station of that name"},
    {"attempts", "WHICH", "first or latest: whose values the items' figures use; else first"},
    {"channel", "NAME", "the column to read, by name or number; else the first"},
    {"company", "NAME", "the name at the head of the report"},
    {"dark", "LEVEL", "the detector's output with no light; else 0"},
    {"db", "FILE",
     "the store, or to read the plant's URL; else $PANELBENCH_DB, or "
     "~/.local/share/panelbench/results.db"},
    {"defect", "A,B", "defects for every simulated unit, such as dim or slow_rise"},
    {"defect-rate", "SHARE", "the share of simulated units, 0 to 1, that get a defect at random"},
    {"encoding", "NAME", "the code page of files that are not Unicode, such as GBK or BIG5"},
    {"help", NULL, "this text"},
    {"invert", NULL, "more light gives a lower output"},
    {"json", NULL, "results as JSON, a line each"},
    {"lamp-ma", "N", "the lamp current, for the record"},
    {"logo", "FILE", "a PNG for the head of the report"},
    {"lie", "A,B", "ways in which emulated instruments misbehave, such as stage_stays"},
    {"lie-from", "N", "they do so from that request of each unit on; else 0"},
    {"lot", "NAME", "the lot"},
    {"model", "MODEL", "a model's name, NAME@REVISION, or a model file"},
    {"only", "A,B", "these procedures alone, such as color,response"},
    {"operator", "NAME", "who is testing"},
    {"origin", "KIND", "real or simulated runs alone"},
    {"out", "PATH", "where to write; - is standard output"},
    {"paced", NULL, "let emulators take as long as real instruments"},
    {"paper", "NAME", "a4 or letter"},
    {"plan", "NAME", "one of the model's plans; else production"},
    {"plot", "FILE", "also draw it, as .png, .svg or .pdf; - is SVG on standard output"},
    {"rate", "HZ", "samples a second, for a file with no time column"},
    {"reason", "TEXT",
     "why a unit is tested again, a rule is waived or a record is amended; needs --operator"},
    {"seed", "N", "another set of simulated units"},
    {"serial", "SERIAL", "the unit's serial number"},
    {"serials", "FILE", "a file of serials; - reads them from a scanner or a pipe"},
    {"since", "DATE",
     "runs from then on, such as today or 2026-12-20; local time unless it ends in Z"},
    {"station", "FILE", "the station file; sim is the simulated bench"},
    {"study", NULL, "for a gauge study: it may be repeated, and counts towards no yield"},
    {"subgroup", "N", "Cp and Cpk from groups of N units in a row; else from moving ranges"},
    {"temperature", "C", "the room's, for the record"},
    {"trace", "FILE", "record every byte to and from the instruments; replay:FILE plays it back"},
    {"until", "DATE", "runs up to then; a date counts to its end"},
    {"version", NULL, "the program's version"},
    {"waive", "A,B",
     "go on in spite of: warmup, dark_room, calibration, golden, proofs or retest; needs --reason"},
    {0},
};

typedef struct {
    const PbOption *option;
    GStrv values;
    gboolean is_flagged;
} Slot;

struct PbOptions {
    GArray *slots; /* by name */
};

static Slot *slot_at(const PbOptions *options, size_t index) {
    return index < options->slots->len ? &g_array_index(options->slots, Slot, index) : NULL;
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const Slot *)a)->option->name, ((const Slot *)b)->option->name);
}

static const Slot *slot_named(const PbOptions *options, const char *name) {
    guint index = 0;
    const Slot wanted = {.option = &(PbOption){.name = name}};
    return g_array_binary_search(options->slots, &wanted, by_name, &index) ? slot_at(options, index)
                                                                           : NULL;
}

PbOptions *pb_options_new(void) {
    PbOptions *const options = g_new(PbOptions, 1);
    options->slots = g_array_new(FALSE, FALSE, sizeof(Slot));
    pb_options_add(options, SHARED_OPTIONS);
    return options;
}

void pb_options_free(PbOptions *options) {
    for (guint i = 0; i < options->slots->len; i++)
        g_strfreev(slot_at(options, i)->values);
    g_array_unref(options->slots);
    g_free(options);
}

void pb_options_add(PbOptions *options, const PbOption *list) {
    for (; list->name; list++) {
        g_assert(!slot_named(options, list->name));
        g_array_append_vals(options->slots, &(Slot){.option = list}, 1);
        g_array_sort(options->slots, by_name);
    }
}

const PbOption *pb_options_at(const PbOptions *options, size_t index) {
    const Slot *const slot = slot_at(options, index);
    return slot ? slot->option : NULL;
}

const PbOption *pb_options_find(const PbOptions *options, const char *name) {
    const Slot *const slot = slot_named(options, name);
    g_assert(slot);
    return slot->option;
}

static bool fail_unknown(const PbOptions *options, const GError *fault, GError **error) {
    const char *const dashes = strstr(fault->message, " --");
    if (fault->code != G_OPTION_ERROR_UNKNOWN_OPTION || !dashes)
        return pb_fail(error, PB_ERROR_INPUT, "%s. See panelbench --help.", fault->message);
    g_autofree const char **names = g_new0(const char *, options->slots->len + 1);
    for (guint i = 0; i < options->slots->len; i++)
        names[i] = slot_at(options, i)->option->name;
    g_autofree char *name = pb_text_excerpt(dashes + 3);
    g_autofree char *hint = pb_text_suggest(name, names);
    return pb_fail(error, PB_ERROR_INPUT, "unknown option --%s. %s", name,
                   g_str_has_prefix(hint, "Did") ? hint : "See panelbench --help.");
}

static bool check_values(const PbOptions *options, GError **error) {
    for (guint i = 0; i < options->slots->len; i++) {
        const Slot *const slot = slot_at(options, i);
        if (slot->values && slot->values[1])
            return pb_fail(error, PB_ERROR_INPUT, "--%s is given twice. Keep one.",
                           slot->option->name);
        if (slot->values && !*slot->values[0])
            return pb_fail(error, PB_ERROR_INPUT, "--%s is empty. Give it a value.",
                           slot->option->name);
    }
    return true;
}

/* As file names, values come as their bytes, with no part played by the locale. */
static GOptionEntry entry_for(Slot *slot) {
    const PbOption *const option = slot->option;
    return (GOptionEntry){
        .long_name = option->name,
        .short_name = g_str_equal(option->name, "help") ? 'h' : '\0',
        .arg = option->placeholder ? G_OPTION_ARG_FILENAME_ARRAY : G_OPTION_ARG_NONE,
        .arg_data = option->placeholder ? (void *)&slot->values : (void *)&slot->is_flagged};
}

bool pb_options_parse(PbOptions *options, GStrv *arguments, GError **error) {
    g_autofree GOptionEntry *entries = g_new0(GOptionEntry, options->slots->len + 1);
    for (guint i = 0; i < options->slots->len; i++)
        entries[i] = entry_for(slot_at(options, i));
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GError) fault = NULL;
    g_option_context_set_help_enabled(context, FALSE);
    g_option_context_add_main_entries(context, entries, NULL);
    return g_option_context_parse_strv(context, arguments, &fault)
               ? check_values(options, error)
               : fail_unknown(options, fault, error);
}

const char *pb_options_value(const PbOptions *options, const char *name) {
    const Slot *const slot = slot_named(options, name);
    g_assert(slot);
    if (slot->values)
        return slot->values[0];
    return slot->is_flagged ? "" : NULL;
}
