#include "station/cli/call.h"

#include "common/clock.h"
#include "common/text.h"
#include "limits/library.h"

#include <signal.h>
#include <stdio.h>

const char *pb_call_text(const PbCall *call, const char *option) {
    return pb_options_value(call->options, option);
}

bool pb_call_has(const PbCall *call, const char *option) {
    return pb_call_text(call, option) != NULL;
}

bool pb_call_number(const PbCall *call, const char *option, PbRange range, double *value,
                    GError **error) {
    const char *const text = pb_call_text(call, option);
    PbNumber number;
    if (!text)
        return true;
    if (!g_utf8_validate(text, -1, NULL) || !pb_number_scan(text, &number) ||
        (number.ambiguous && number.decimal_mark == ',') || number.value < range.min ||
        number.value > range.max)
        return pb_fail(error, PB_ERROR_INPUT, "--%s takes a plain number from %s to %s.", option,
                       pb_short(range.min).text, pb_short(range.max).text);
    *value = number.value;
    return true;
}

bool pb_call_integer(const PbCall *call, const char *option, PbRange range, int *value,
                     GError **error) {
    double number = *value;
    if (!pb_call_number(call, option, range, &number, error))
        return false;
    *value = (int)number;
    return *value == number || pb_fail(error, PB_ERROR_INPUT, "--%s takes a whole number.", option);
}

bool pb_call_choice(const PbCall *call, const char *option, const char *const *names, int *index,
                    GError **error) {
    if (!pb_call_has(call, option))
        return true;
    g_autofree char *text = pb_text_excerpt(pb_call_text(call, option));
    if ((*index = pb_text_index(text, names)) >= 0)
        return true;
    g_autofree char *hint = pb_text_suggest(text, names);
    return pb_fail(error, PB_ERROR_INPUT, "unknown --%s \"%s\". %s", option, text, hint);
}

bool pb_call_label(const PbCall *call, const char *option, const char **label, GError **error) {
    if (!pb_call_has(call, option))
        return true;
    *label = pb_call_text(call, option);
    return pb_text_check_label(option, *label, error);
}

bool pb_call_detector(const PbCall *call, PbDetector *detector, GError **error) {
    *detector = (PbDetector){0, pb_call_has(call, "invert")};
    return pb_call_number(call, "dark", (PbRange){-1e9, 1e9}, &detector->dark, error);
}

bool pb_call_waveform_choice(const PbCall *call, PbWaveformChoice *choice, GError **error) {
    *choice = (PbWaveformChoice){0};
    return pb_call_label(call, "channel", &choice->channel, error) &&
           pb_call_number(call, "rate", (PbRange){1, 1e12}, &choice->rate_hz, error);
}

static const char *given_store(const PbCall *call) {
    const char *const given =
        pb_call_has(call, "db") ? pb_call_text(call, "db") : g_getenv("PANELBENCH_DB");
    return given && *given ? given : NULL;
}

char *pb_call_store_path(const PbCall *call) {
    return given_store(call)
               ? g_strdup(given_store(call))
               : g_build_filename(g_get_user_data_dir(), "panelbench", "results.db", NULL);
}

PbStore *pb_call_store(const PbCall *call, PbStoreMode mode, GError **error) {
    g_autofree char *path = pb_call_store_path(call);
    g_autofree char *folder = g_path_get_dirname(path);
    if (mode == PB_STORE_CREATE && !given_store(call))
        g_mkdir_with_parents(folder, 0777);
    return pb_store_open(path, mode, error);
}

static bool read_moment(const PbCall *call, const char *option, const char **moment,
                        GError **error) {
    if (!pb_call_has(call, option))
        return true;
    g_autofree char *utc = pb_utc_parse(pb_call_text(call, option), g_str_equal(option, "until"));
    *moment = g_intern_string(utc);
    return utc ||
           pb_fail(error, PB_ERROR_INPUT,
                   "--%s takes a date or a time, such as 2026-12-20 or 2026-12-20T08:15.", option);
}

bool pb_call_filter(const PbCall *call, PbFilter *filter, GError **error) {
    *filter = (PbFilter){.serial = pb_call_text(call, "serial"),
                         .lot = pb_call_text(call, "lot"),
                         .station = pb_call_text(call, "at")};
    int origin = PB_ANY_ORIGIN;
    if (!pb_call_choice(call, "origin", (const char *const[]){"any", "real", "simulated", NULL},
                        &origin, error))
        return false;
    filter->origin = (PbOrigin)origin;
    if (pb_call_has(call, "model")) {
        const char *const wanted = pb_call_text(call, "model");
        g_auto(GStrv) parts = g_strsplit(wanted, "@", 2);
        g_autoptr(PbModel) file =
            pb_library_is_path(wanted) ? pb_model_load(wanted, NULL, NULL) : NULL;
        filter->model = g_intern_string(file ? file->name : parts[0]);
        filter->revision = g_intern_string(file ? file->revision : parts[1]);
    }
    return read_moment(call, "since", &filter->since, error) &&
           read_moment(call, "until", &filter->until, error);
}

GPtrArray *pb_call_unit_runs(const PbCall *call, PbStore *store, GError **error) {

    PbFilter filter;
    if (!pb_call_filter(call, &filter, error))
        return NULL;
    filter.serial = call->operand;
    g_autoptr(GPtrArray) runs = pb_store_runs(store, &filter, PB_WITH_TRACES, error);
    if (!runs || runs->len > 0)
        return g_steal_pointer(&runs);
    g_autofree char *excerpt = pb_text_excerpt(call->operand);
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                "%s has no run of \"%s\". Check the serial, the filters and --db.",
                pb_store_path(store), excerpt);
    return NULL;
}

GPtrArray *pb_call_summaries(const PbCall *call, const PbFilter *filter, PbDepth depth,
                             GError **error) {
    int attempts = PB_FIRST_ATTEMPTS;
    int subgroup = 1;
    if (!pb_call_choice(call, "attempts", PB_ATTEMPTS_NAMES, &attempts, error) ||
        !pb_call_integer(call, "subgroup", (PbRange){1, PB_MAX_SUBGROUP}, &subgroup, error))
        return NULL;
    g_autoptr(PbStore) store = pb_call_store(call, PB_STORE_TO_READ, error);
    g_autoptr(GPtrArray) summaries =
        store ? pb_summaries_read(store, filter,
                                  (PbSummaryMethod){(PbAttempts)attempts, (size_t)subgroup}, depth,
                                  error)
              : NULL;
    if (!summaries || summaries->len > 0)
        return g_steal_pointer(&summaries);
    g_autofree char *lot = filter->lot ? pb_text_excerpt(filter->lot) : NULL;
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                "%s has no such run%s%s. Check the lot, the filters and --db.",
                pb_store_path(store), lot ? " of lot " : "", lot ? lot : "");
    return NULL;
}

bool pb_call_letterhead(const PbCall *call, PbLetterhead *letterhead, GError **error) {
    if (!pb_letterhead_load(letterhead, &call->decoding, error))
        return false;
    int paper = letterhead->is_letter;
    if (!pb_call_label(call, "company", &letterhead->company, error) ||
        !pb_call_choice(call, "paper", PB_PAPER_NAMES, &paper, error))
        return false;
    letterhead->is_letter = paper == 1;
    letterhead->logo = pb_call_has(call, "logo") ? pb_call_text(call, "logo") : letterhead->logo;
    return true;
}

void pb_call_note_verdict(PbCall *call, PbVerdict verdict) {
    const int status = verdict == PB_PASS   ? PB_EXIT_PASS
                       : verdict == PB_FAIL ? PB_EXIT_FAIL
                                            : PB_EXIT_ERROR;
    call->status = MAX(call->status, status);
}

void pb_call_warn(PbCall *call) {
    for (guint i = 0; i < call->decoding.warnings->len; i++)
        fprintf(stderr, "warning: %s\n", (const char *)call->decoding.warnings->pdata[i]);
    g_ptr_array_set_size(call->decoding.warnings, 0);
}

/* A signal handler can reach nothing but a global. */
static atomic_bool was_signalled;

static void on_signal(int number) {
    (void)number;
    was_signalled = true;
}

void pb_call_catch_signals(PbCall *call) {
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
    call->stop = &was_signalled;
}

void pb_print_json(json_t *json) {
    g_autofree char *line = pb_json_text(json);
    json_decref(json);
    puts(line);
}
