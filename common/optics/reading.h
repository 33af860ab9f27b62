/* What is to be read from a panel, and what was. */
#pragma once

#include "common/optics/pattern.h"
#include "common/optics/spectrum.h"
#include "common/optics/waveform.h"

typedef enum {
    PB_READ_LIGHT,    /* luminance and chromaticity, by the meter */
    PB_READ_FMA,      /* flicker in percent, by the meter */
    PB_READ_WAVEFORM, /* a record of the detector's signal */
    PB_READ_LEVEL,    /* the mean of such a record */
    PB_READ_CONTRAST, /* a contrast ratio, worked out by whatever wrote a viewing table */
    PB_READ_CURRENT,  /* amperes, by the supply */
    PB_READ_VOLTAGE,  /* volts, by the supply */
} PbReadKind;
extern const char *const PB_READ_KIND_NAMES[];

/* Whether it matters where the probe is. */
bool pb_read_is_optical(PbReadKind kind);

typedef struct {
    char name[12]; /* as in a readings file; no part of the place's identity */
    double x, y;   /* fractions of the active area from its top left */
    /* The line of sight: its tilt from the normal, and towards where (0 right, 90 up). */
    double theta_deg, phi_deg;
} PbPlace;

extern const PbPlace PB_CENTER;

/* Whether the probe faces the same spot, and for the second from the same direction too. */
bool pb_place_same_spot(const PbPlace *a, const PbPlace *b);
bool pb_place_equal(const PbPlace *a, const PbPlace *b);

/* One thing to be read. */
typedef struct {
    PbReadKind kind;
    PbPattern pattern;
    PbPlace place;
    /* The rest is no part of its identity. */
    double seconds, rate_hz; /* wished for a waveform or a level */
    unsigned wanted_by;      /* procedures, a bit each */
    bool is_witness;         /* it is to prove the bench, and gives no item its value */
} PbAcquisition;

/* Whether one reading can serve for both. */
bool pb_acquisition_equal(const PbAcquisition *a, const PbAcquisition *b);

/* Such as "white at point 3". The caller frees it. */
char *pb_acquisition_describe(const PbAcquisition *acquisition);

typedef enum {
    PB_READING_TAKEN,
    PB_READING_SKIPPED, /* this bench has no means to take it */
    PB_READING_FAULT,   /* it failed or cannot be believed; its figures are never used */
    PB_READING_WITNESS, /* taken to prove the bench, and used for nothing else */
    PB_READING_REPEAT,  /* taken again to confirm a failure, and used for nothing else */
} PbReadingState;
extern const char *const PB_READING_STATE_NAMES[];

typedef struct {
    PbAcquisition what;
    PbReadingState state;
    char *remark;  /* why it was not taken, or the instrument's warning; may be NULL */
    PbLight light; /* NAN unless PB_READ_LIGHT */
    PbLight raw;   /* as the meter gave it, where `light` is corrected; else NAN */
    double value;  /* of every kind but light and waveform. Of light below what the meter resolves,
                      that resolution. Else NAN */
    PbWaveform *waveform; /* owned; may be NULL */
    PbSpectrum *spectrum; /* owned; may be NULL */
    PbDetector detector;  /* of a waveform; its `dark` is NAN where level readings tell */
    bool is_reduced;      /* the waveform was made smaller for the store, after its analysis */
    bool is_under_range;  /* the meter gave this figure from below its guaranteed range */
    const char *role;     /* of the instrument, as an interned string; NULL from a file */
} PbReading;

/* An array that owns its PbReading pointers. */
GPtrArray *pb_readings_new(void);

/* Appends a reading that is PB_READING_TAKEN and has no figures yet. */
PbReading *pb_readings_add(GPtrArray *readings, const PbAcquisition *what);

/* The reading of that acquisition, in any state but as a witness or a repeat, or NULL. Where there
 * are two, from two meters or under two names of a place, one taken for the same procedure and name
 * is preferred. */
PbReading *pb_readings_find(const GPtrArray *readings, const PbAcquisition *what);

/* For a reading of light: a luminance below this says only that there is less. */
double pb_reading_floor_cd_m2(const PbReading *reading);

/* The remark of a reading that is under range has these words. */
#define PB_UNDER_RANGE_REMARK "the light is under the meter's guaranteed range"

/* Sets `is_under_range` from the remark too, so the flag comes back from the store with it. */
void pb_reading_mark(PbReading *reading, PbReadingState state, const char *remark);
