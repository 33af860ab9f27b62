/* The one GError domain. A message names the thing, the cause and the remedy. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define PB_ERROR (pb_error_quark())

typedef enum {
    PB_ERROR_INPUT,        /* a file or an argument is wrong: the user can correct it */
    PB_ERROR_SIGNAL,       /* a record was read, but cannot give a value to be trusted */
    PB_ERROR_TIMEOUT,      /* an instrument did not answer */
    PB_ERROR_GONE,         /* it is not there, or went away */
    PB_ERROR_BUSY,         /* another program has it */
    PB_ERROR_NO_ACCESS,    /* this user may not open it */
    PB_ERROR_PROTOCOL,     /* its answer is damaged or makes no sense */
    PB_ERROR_NEEDS_ZERO,   /* the meter must be zeroed first */
    PB_ERROR_OVER_RANGE,   /* the light is above what the instrument can measure */
    PB_ERROR_UNDER_RANGE,  /* there is too little light for the instrument to give a figure */
    PB_ERROR_INSTRUMENT,   /* it reported some other fault of its own */
    PB_ERROR_ABORTED,      /* the operator gave up, or is not there */
    PB_ERROR_NEEDS_REASON, /* a retest that somebody must answer for */
    PB_ERROR_REFUSED,      /* a rule turns this unit away */
    PB_ERROR_BLOCKED,      /* a rule stops the line */
    PB_ERROR_STORE,        /* the store cannot be read or written */
    PB_ERROR_OUTPUT,       /* a report or an export cannot be written */
} PbErrorCode;

GQuark pb_error_quark(void);

/* Such as "timeout" or "needs_reason". An error of another domain is "output". */
const char *pb_error_code_name(const GError *error);

/* How much of a message comes before its last sentence, the remedy, and before the full stop there.
 * All of it if there is but one sentence. */
int pb_cause_length(const char *message);

/* Sets *error and is false, for `return pb_fail(...)`. */
#define pb_fail(error, code, ...) (g_set_error(error, PB_ERROR, code, __VA_ARGS__), false)

/* Hands *fault on to *error and is false. */
#define pb_pass_on(error, fault) (g_propagate_error(error, g_steal_pointer(fault)), false)

/* Whether `error` is there and has that code. */
#define pb_error_is(error, code) g_error_matches(error, PB_ERROR, code)

/* Sets a PB_ERROR_INPUT that starts with "path:line: ", or with "path: " for line 0. */
void pb_set_file_error(GError **error, const char *path, unsigned line, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

#define pb_fail_at(error, path, line, ...) \
    (pb_set_file_error(error, path, line, __VA_ARGS__), false)
