#include "station/cli/invocation.h"

#include "common/clock.h"
#include "common/process.h"
#include "common/text/ini_value.h"
#include "common/text/text.h"
#include "limits/library.h"
#include "limits/model_file.h"

#include <stdio.h>

const char *pb_invocation_text(const PbInvocation *invocation, const char *option) {
    return pb_options_value(invocation->options, option);
}

bool pb_invocation_has(const PbInvocation *invocation, const char *option) {
    return pb_invocation_text(invocation, option) != NULL;
}

bool pb_invocation_number(const PbInvocation *invocation, const char *option, PbRange range,
                          double *value, GError **error) {
    const char *const text = pb_invocation_text(invocation, option);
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

bool pb_invocation_integer(const PbInvocation *invocation, const char *option, PbRange range,
                           int *value, GError **error) {
    double number = *value;
    if (!pb_invocation_number(invocation, option, range, &number, error))
        return false;
    *value = (int)number;
    return *value == number || pb_fail(error, PB_ERROR_INPUT, "--%s takes a whole number.", option);
}

bool pb_invocation_choice(const PbInvocation *invocation, const char *option,
                          const char *const *names, int *index, GError **error) {
    if (!pb_invocation_has(invocation, option))
        return true;
    g_autofree char *text = pb_text_excerpt(pb_invocation_text(invocation, option));
    if ((*index = pb_text_index(text, names)) >= 0)
        return true;
    g_autofree char *hint = pb_text_suggest(text, names);
    return pb_fail(error, PB_ERROR_INPUT, "unknown --%s \"%s\". %s", option, text, hint);
}

bool pb_invocation_label(const PbInvocation *invocation, const char *option, const char **label,
                         GError **error) {
    if (!pb_invocation_has(invocation, option))
        return true;
    *label = pb_invocation_text(invocation, option);
    return pb_text_check_label(option, *label, error);
}

bool pb_invocation_detector(const PbInvocation *invocation, PbDetector *detector, GError **error) {
    *detector = (PbDetector){0, pb_invocation_has(invocation, "invert")};
    return pb_invocation_number(invocation, "dark", (PbRange){-1e9, 1e9}, &detector->dark, error);
}

bool pb_invocation_waveform_choice(const PbInvocation *invocation, PbWaveformChoice *choice,
                                   GError **error) {
    *choice = (PbWaveformChoice){0};
    return pb_invocation_label(invocation, "channel", &choice->channel, error) &&
           pb_invocation_number(invocation, "rate", (PbRange){1, 1e12}, &choice->rate_hz, error);
}

static const char *given_store(const PbInvocation *invocation) {
    const char *const given = pb_invocation_has(invocation, "db")
                                  ? pb_invocation_text(invocation, "db")
                                  : g_getenv("PANELBENCH_DB");
    return given && *given ? given : NULL;
}

char *pb_invocation_store_path(const PbInvocation *invocation) {
    return given_store(invocation)
               ? g_strdup(given_store(invocation))
               : g_build_filename(g_get_user_data_dir(), "panelbench", "results.db", NULL);
}

PbStore *pb_invocation_store(const PbInvocation *invocation, PbStoreMode mode, GError **error) {
    g_autofree char *path = pb_invocation_store_path(invocation);
    g_autofree char *folder = g_path_get_dirname(path);
    if (mode == PB_STORE_CREATE && !given_store(invocation))
        g_mkdir_with_parents(folder, 0777);
    return pb_store_open(path, mode, error);
}

/* `today` and `yesterday` as local dates, and any other text as it is. The caller frees it. */
static char *spell_out_day(const char *text) {
    const int days_ago = pb_text_index(text, (const char *const[]){"today", "yesterday", NULL});
    if (days_ago < 0)
        return g_strdup(text);
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autoptr(GDateTime) day = g_date_time_add_days(now, -days_ago);
    return g_date_time_format(day, "%F");
}

static bool read_moment(const PbInvocation *invocation, const char *option, const char **moment,
                        GError **error) {
    if (!pb_invocation_has(invocation, option))
        return true;
    g_autofree char *excerpt = pb_text_excerpt(pb_invocation_text(invocation, option));
    g_autofree char *text = spell_out_day(excerpt);
    g_autofree char *utc = pb_utc_parse(text, g_str_equal(option, "until"));
    *moment = g_intern_string(utc);
    return utc || pb_fail(error, PB_ERROR_INPUT,
                          "--%s takes a date or a time, such as today, yesterday, 2026-12-20 or "
                          "2026-12-20T08:15.",
                          option);
}

bool pb_invocation_filter(const PbInvocation *invocation, PbFilter *filter, GError **error) {
    *filter = (PbFilter){.serial = pb_invocation_text(invocation, "serial"),
                         .lot = pb_invocation_text(invocation, "lot"),
                         .station = pb_invocation_text(invocation, "at")};
    int origin = PB_ANY_ORIGIN;
    if (!pb_invocation_choice(invocation, "origin",
                              (const char *const[]){"any", "real", "simulated", NULL}, &origin,
                              error))
        return false;
    filter->origin = (PbOrigin)origin;
    if (pb_invocation_has(invocation, "model")) {
        const char *const wanted = pb_invocation_text(invocation, "model");
        g_auto(GStrv) parts = g_strsplit(wanted, "@", 2);
        g_autoptr(PbModel) file =
            pb_library_is_path(wanted) ? pb_model_load(wanted, NULL, NULL) : NULL;
        filter->model = g_intern_string(file ? file->name : parts[0]);
        filter->revision = g_intern_string(file ? file->revision : parts[1]);
    }
    return read_moment(invocation, "since", &filter->since, error) &&
           read_moment(invocation, "until", &filter->until, error);
}

bool pb_invocation_unit_filter(const PbInvocation *invocation, PbUnitFilter *filter,
                               GError **error) {
    static const char *const STANDINGS[] = {"pass", "fail", "untested", "incomplete", NULL};
    const char *standings = NULL;
    *filter = (PbUnitFilter){0};
    return pb_invocation_filter(invocation, &filter->runs, error) &&
           pb_invocation_label(invocation, "operator", &filter->runs.operator_name, error) &&
           pb_invocation_label(invocation, "serial-has", &filter->runs.serial_part, error) &&
           pb_invocation_label(invocation, "failing", &filter->failing, error) &&
           pb_invocation_label(invocation, "standing", &standings, error) &&
           (!standings ||
            pb_names_to_mask(standings, "standing", STANDINGS, &filter->standings, error));
}

GPtrArray *pb_invocation_unit_runs(const PbInvocation *invocation, PbStore *store, GError **error) {
    PbFilter filter;
    g_autofree char *serial = pb_invocation_filter(invocation, &filter, error)
                                  ? pb_history_known_serial(store, invocation->operand, error)
                                  : NULL;
    if (!serial)
        return NULL;
    filter.serial = serial;
    filter.with_void = true;
    g_autoptr(GPtrArray) runs = pb_store_runs(store, &filter, PB_WITH_TRACES, error);
    if (!runs || runs->len > 0)
        return g_steal_pointer(&runs);
    g_autofree char *excerpt = pb_text_excerpt(invocation->operand);
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                "%s has no run of \"%s\". Check the serial, the filters and --db.",
                pb_store_path(store), excerpt);
    return NULL;
}

GPtrArray *pb_invocation_summaries(const PbInvocation *invocation, const PbFilter *filter,
                                   PbDepth depth, GError **error) {
    int attempts = PB_FIRST_ATTEMPTS;
    int subgroup = 1;
    if (!pb_invocation_choice(invocation, "attempts", PB_ATTEMPTS_NAMES, &attempts, error) ||
        !pb_invocation_integer(invocation, "subgroup", (PbRange){1, PB_MAX_SUBGROUP}, &subgroup,
                               error))
        return NULL;
    g_autoptr(PbStore) store = pb_invocation_store(invocation, PB_STORE_TO_READ, error);
    g_autoptr(GPtrArray) summaries =
        store ? pb_summaries_read(store, filter,
                                  (PbSummaryMethod){(PbAttempts)attempts, (size_t)subgroup}, depth,
                                  error)
              : NULL;
    if (!summaries || summaries->len > 0)
        return g_steal_pointer(&summaries);
    if (filter->lot && !pb_lot_check_known(store, filter->lot, error))
        return NULL;
    g_autofree char *lot = filter->lot ? pb_text_excerpt(filter->lot) : NULL;
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                "%s has no such run%s%s. Check the lot, the filters and --db.",
                pb_store_path(store), lot ? " of lot " : "", lot ? lot : "");
    return NULL;
}

bool pb_invocation_letterhead(const PbInvocation *invocation, PbLetterhead *letterhead,
                              GError **error) {
    if (!pb_letterhead_load(letterhead, &invocation->decoding, error))
        return false;
    int paper = letterhead->is_letter;
    if (!pb_invocation_label(invocation, "company", &letterhead->company, error) ||
        !pb_invocation_choice(invocation, "paper", PB_PAPER_NAMES, &paper, error))
        return false;
    letterhead->is_letter = paper == 1;
    letterhead->logo = pb_invocation_has(invocation, "logo")
                           ? pb_invocation_text(invocation, "logo")
                           : letterhead->logo;
    return true;
}

void pb_invocation_note_verdict(PbInvocation *invocation, PbVerdict verdict) {
    const int status = verdict == PB_PASS   ? PB_EXIT_PASS
                       : verdict == PB_FAIL ? PB_EXIT_FAIL
                                            : PB_EXIT_ERROR;
    invocation->status = MAX(invocation->status, status);
}

void pb_invocation_warn(PbInvocation *invocation) {
    GPtrArray *const notes = invocation->decoding.notes;
    for (guint i = 0; notes && i < notes->len; i++)
        fprintf(stderr, "read: %s\n", (const char *)notes->pdata[i]);
    if (notes)
        g_ptr_array_set_size(notes, 0);
    for (guint i = 0; i < invocation->decoding.warnings->len; i++)
        fprintf(stderr, "warning: %s\n", (const char *)invocation->decoding.warnings->pdata[i]);
    g_ptr_array_set_size(invocation->decoding.warnings, 0);
}

void pb_invocation_catch_signals(PbInvocation *invocation) {
    invocation->stop = pb_process_catch_stop_signals();
}

void pb_print_json(json_t *json) {
    g_autofree char *line = pb_json_text(json);
    json_decref(json);
    puts(line);
}
