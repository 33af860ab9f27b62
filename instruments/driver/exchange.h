/* Questions and answers in lines of text, for drivers. */
#pragma once

#include "instruments/driver/device.h"

/* A question that is on its way. All of its answer must come by one deadline. */
typedef struct {
    PbDevice *device;
    char question[48]; /* its start, for messages */
    double wait_s;
    int64_t deadline_us;
    size_t max_line_bytes;
} PbExchange;

/* How long to wait for an answer that needs no measuring: the time-out, but little where the
 * instrument has failed to answer already. */
double pb_exchange_patience_s(const PbDevice *device);

/* How long a `stop` waits for its answer. */
double pb_exchange_parting_s(const PbDevice *device);

/* Sends a line with the driver's line end. */
bool pb_exchange_start(PbExchange *exchange, PbDevice *device, const char *question, double wait_s,
                       GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The same for bytes that go as they are, with `gap_s` between them. */
bool pb_exchange_start_raw(PbExchange *exchange, PbDevice *device, const char *bytes, double gap_s,
                           double wait_s, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The next line of the answer, trimmed; the second also yields empty lines. The caller frees it. */
char *pb_exchange_line(const PbExchange *exchange, GError **error);
char *pb_exchange_any_line(const PbExchange *exchange, GError **error);

/* Gives a link's plain time-out the question and a remedy. Is false. */
bool pb_exchange_pass_on(const PbExchange *exchange, GError **fault, GError **error);

/* Fails with a PB_ERROR_PROTOCOL that quotes an answer. */
bool pb_exchange_nonsense(const PbExchange *exchange, const char *answer, GError **error);

/* Throws away what has come unasked, after `quiet_s` of silence. */
bool pb_exchange_drain(PbDevice *device, double quiet_s, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Long enough for the rest of an answer that has begun. */
#define PB_QUIET_S 0.1

/* For an instrument that has no question whose answer is unlike a reading's, three weaker guards.
 * The first fails if more follows an answer. The second, as a driver's `resynchronize`, waits out
 * any late answer: a whole time-out of silence. */
bool pb_exchange_expect_silence(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;
bool pb_exchange_outwait(PbDevice *device, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* The third: a reading that comes early and is the very line of the last may be a second copy of
 * it. This then waits as long as the true answer could take, and fails if one comes. */
bool pb_exchange_check_echo(const PbExchange *exchange, const char *line,
                            GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Adds a warning to a sample's remark. */
void pb_sample_remark(PbMeterSample *sample, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Flags a sample as under range. `code` is the meter's own word for that, such as "D1". */
void pb_sample_flag_under_range(PbMeterSample *sample, const char *code);

/* Whether a reading's two forms say the same, which is a check on a damaged line. */
bool pb_light_agrees(PbLight light, PbXyz xyz);

/* A field of an answer as a number in the C locale's form, or NAN. Spaces may surround it. */
double pb_field_number(const char *field);

/* Copies an answer's text into a field of a PbIdentity, trimmed and cut to fit. */
void pb_identity_set(char field[48], const char *text);
