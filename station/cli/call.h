/* One call of the program: its arguments, and what commands make of them. */
#pragma once

#include "common/error.h"
#include "common/text_file.h"
#include "common/waveform_file.h"
#include "reports/pdf/letterhead.h"
#include "reports/statistics/summary.h"
#include "reports/store/store.h"
#include "station/cli/options.h"

#include <stdatomic.h>

enum { PB_EXIT_PASS, PB_EXIT_FAIL, PB_EXIT_USAGE, PB_EXIT_ERROR };

typedef struct {
    PbOptions *options;
    const char *operand;     /* the file, model or serial after the command; may be NULL */
    char *const *operands;   /* it and any more, up to a NULL */
    PbDecoding decoding;     /* its warnings are printed by pb_call_warn() */
    int status;              /* the highest so far */
    const atomic_bool *stop; /* set by Ctrl-C, once pb_call_catch_signals() has been called */
} PbCall;

/* NULL if it was not given. */
const char *pb_call_text(const PbCall *call, const char *option);
bool pb_call_has(const PbCall *call, const char *option);

/* The functions below fail with PB_ERROR_INPUT, and leave the value as it is for an option that was
 * not given. */
bool pb_call_number(const PbCall *call, const char *option, PbRange range, double *value,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_call_integer(const PbCall *call, const char *option, PbRange range, int *value,
                     GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_call_choice(const PbCall *call, const char *option, const char *const *names, int *index,
                    GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A name that goes on a record. */
bool pb_call_label(const PbCall *call, const char *option, const char **label,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* --dark and --invert; --channel and --rate. */
bool pb_call_detector(const PbCall *call, PbDetector *detector,
                      GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_call_waveform_choice(const PbCall *call, PbWaveformChoice *choice,
                             GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* That of --db, or of PANELBENCH_DB, or the user's own. */
char *pb_call_store_path(const PbCall *call);
PbStore *pb_call_store(const PbCall *call, PbStoreMode mode, GError **error);

/* --serial, --lot, --model, --at, --origin, --since and --until. Its strings live as long as the
 * program. */
bool pb_call_filter(const PbCall *call, PbFilter *filter, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The runs of the operand's serial that pass the filter, with their traces; at least one. */
GPtrArray *pb_call_unit_runs(const PbCall *call, PbStore *store, GError **error);

/* Of the call's store, by --attempts and --subgroup; at least one. */
GPtrArray *pb_call_summaries(const PbCall *call, const PbFilter *filter, PbDepth depth,
                             GError **error);

/* The settings, and over them --company, --logo and --paper. */
bool pb_call_letterhead(const PbCall *call, PbLetterhead *letterhead,
                        GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Raises the exit status to that of a verdict. */
void pb_call_note_verdict(PbCall *call, PbVerdict verdict);

/* Prints the warnings gathered so far, and forgets them. */
void pb_call_warn(PbCall *call);

/* From here on, Ctrl-C and SIGTERM set *call->stop and no longer end the program. */
void pb_call_catch_signals(PbCall *call);

/* Prints a line of JSON, and takes it over. */
void pb_print_json(json_t *json);
