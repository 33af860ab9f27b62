/* What every oscilloscope's driver does: find the vertical range, and take a record in it. */
#pragma once

#include "instruments/driver/scpi.h"

/* The screen is 8 divisions high. */
typedef struct {
    double volts_per_division;
    double center_v;
} PbScopeRange;

/* volts = (code - zero_code) * volts_per_code + offset_v */
typedef struct {
    GArray *codes;                 /* of int */
    int lowest_code, highest_code; /* at these the input is out of range */
    double zero_code, volts_per_code, offset_v;
    double interval_s;
} PbScopeRecord;

enum { PB_SCOPE_REMEMBERED = 64 };

/* A driver's state. */
typedef struct {
    int channel;
    int points;
    double probe_ratio;
    unsigned untold; /* a bit for each setting whose query it has left unanswered */
    /* The range that suited each pattern last, so that the next unit needs one shot. */
    size_t remembered;
    PbPattern patterns[PB_SCOPE_REMEMBERED];
    PbScopeRange ranges[PB_SCOPE_REMEMBERED];
} PbScope;

/* Takes one record of at least `seconds`, without waiting for an edge. */
typedef bool PbScopeShot(PbDevice *device, PbScopeRange range, double seconds,
                         PbScopeRecord *record, GError **error);

void pb_scope_configure(PbDevice *device, PbIni *ini, const char *section);

/* Never a clipped record: it widens the range, and past the widest fails with PB_ERROR_OVER_RANGE.
 */
PbWaveform *pb_scope_capture(PbDevice *device, const PbAcquisition *what, PbScopeShot *shoot,
                             GError **error);

/* The least of 1, 2, 5, 10 and so on that is not below `value`. */
double pb_scope_step_up(double value);

/* The four queries for a record's scale, one by one, in the order of PbScopeRecord's fields from
 * `zero_code` on. Each follows `prefix`. */
bool pb_scope_ask_scale(PbDevice *device, const char *prefix, const char *const queries[4],
                        PbScopeRecord *record, GError **error) G_GNUC_WARN_UNUSED_RESULT;
