/* One invocation of the program: its arguments, and what commands make of them. */
#pragma once

#include "common/error.h"
#include "common/text/text_file.h"
#include "reports/pdf/letterhead.h"
#include "reports/statistics/summary.h"
#include "reports/units/listing.h"
#include "station/cli/options.h"
#include "station/input/waveform_file.h"

#include <stdatomic.h>

enum { PB_EXIT_PASS, PB_EXIT_FAIL, PB_EXIT_USAGE, PB_EXIT_ERROR };

typedef struct PbCommandGroup PbCommandGroup;

typedef struct {
    const PbCommandGroup *const *groups; /* all that the program has, and NULL */
    PbOptions *options;
    const char *operand;     /* the file, model or serial after the command; may be NULL */
    char *const *operands;   /* it and any more, up to a NULL */
    PbDecoding decoding;     /* its warnings are printed by pb_invocation_warn() */
    int status;              /* the highest so far */
    const atomic_bool *stop; /* set by Ctrl-C, once pb_invocation_catch_signals() has been called */
} PbInvocation;

/* NULL if it was not given. */
const char *pb_invocation_text(const PbInvocation *invocation, const char *option);
bool pb_invocation_has(const PbInvocation *invocation, const char *option);

/* The functions below fail with PB_ERROR_INPUT, and leave the value as it is for an option that was
 * not given. */
bool pb_invocation_number(const PbInvocation *invocation, const char *option, PbRange range,
                          double *value, GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_invocation_integer(const PbInvocation *invocation, const char *option, PbRange range,
                           int *value, GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_invocation_choice(const PbInvocation *invocation, const char *option,
                          const char *const *names, int *index,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* A name that goes on a record. */
bool pb_invocation_label(const PbInvocation *invocation, const char *option, const char **label,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* --dark and --invert; --channel and --rate. */
bool pb_invocation_detector(const PbInvocation *invocation, PbDetector *detector,
                            GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_invocation_waveform_choice(const PbInvocation *invocation, PbWaveformChoice *choice,
                                   GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* That of --db, or of PANELBENCH_DB, or the user's own. */
char *pb_invocation_store_path(const PbInvocation *invocation);
PbStore *pb_invocation_store(const PbInvocation *invocation, PbStoreMode mode, GError **error);

/* --serial, --lot, --model, --at, --origin, --since and --until. Its strings live as long as the
 * program. */
bool pb_invocation_filter(const PbInvocation *invocation, PbFilter *filter,
                          GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same, with --standing, --failing, --operator and --serial-has. */
bool pb_invocation_unit_filter(const PbInvocation *invocation, PbUnitFilter *filter,
                               GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The runs of the operand's serial that pass the filter, void ones too, with their traces; at least
 * one. */
GPtrArray *pb_invocation_unit_runs(const PbInvocation *invocation, PbStore *store, GError **error);

/* Of the invocation's store, by --attempts and --subgroup; at least one. */
GPtrArray *pb_invocation_summaries(const PbInvocation *invocation, const PbFilter *filter,
                                   PbDepth depth, GError **error);

/* The settings, and over them --company, --logo and --paper. */
bool pb_invocation_letterhead(const PbInvocation *invocation, PbLetterhead *letterhead,
                              GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Raises the exit status to that of a verdict. */
void pb_invocation_note_verdict(PbInvocation *invocation, PbVerdict verdict);

/* Prints the warnings gathered so far, and forgets them. */
void pb_invocation_warn(PbInvocation *invocation);

/* From here on, Ctrl-C and SIGTERM set *call->stop and no longer end the program. */
void pb_invocation_catch_signals(PbInvocation *invocation);

/* Prints a line of JSON, and takes it over. */
void pb_print_json(json_t *json);
