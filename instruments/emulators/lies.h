/* Instruments that answer "ok" and do something else. Each function takes what an honest instrument
 * would do or say, gives what this one does, and counts as one moment of the unit. */
#pragma once

#include "common/optics/reading.h"

typedef enum {
    PB_LIE_STAGE_STAYS,
    PB_LIE_STAGE_STOPS_HALF_WAY,
    PB_LIE_STAGE_LOSES_X,
    PB_LIE_STAGE_LOSES_Y,
    PB_LIE_STAGE_FALLS_SHORT, /* of the left side, as against a soft limit */
    PB_LIE_STAGE_LAGS,
    PB_LIE_GENERATOR_HANGS,
    PB_LIE_GENERATOR_LAGS,
    PB_LIE_GENERATOR_IGNORES_SOLIDS, /* these five are in the order of PbPatternKind */
    PB_LIE_GENERATOR_IGNORES_WINDOWS,
    PB_LIE_GENERATOR_IGNORES_CHECKERS,
    PB_LIE_GENERATOR_IGNORES_ALTERNATION,
    PB_LIE_GENERATOR_IGNORES_BARS,
    PB_LIE_GENERATOR_SHOWS_ONLY_SOLIDS,
    PB_LIE_GENERATOR_KEEPS_RATE,
    PB_LIE_GENERATOR_DOUBLES_RATE,
    PB_LIE_METER_REPEATS,
    PB_LIE_METER_LAGS,
    PB_LIE_METER_CLIPS,
    PB_LIE_METER_COMPRESSES,
    PB_LIE_METER_READS_BELOW_ZERO,
    PB_LIE_METER_READS_ABOVE_ZERO,
    PB_LIE_DETECTOR_REPEATS,
    PB_LIE_DETECTOR_LAGS,
    PB_LIE_DETECTOR_IS_FLAT,
    PB_LIE_DETECTOR_CLIPS,
    PB_LIE_DETECTOR_COMPRESSES,
    PB_LIE_GONIOMETER_STAYS,
    PB_LIE_GONIOMETER_STOPS_HALF_WAY,
    PB_LIE_GONIOMETER_LAGS,
    PB_LIE_SUPPLY_REPEATS,
    PB_LIE_PANEL_STAYS, /* told by whatever loads the simulated panels */
} PbLie;
extern const char *const PB_LIE_NAMES[];

typedef struct {
    unsigned lies; /* a bit each */
    int from;      /* the first moment of a unit at which they are told, from 0 */
    int count;     /* how many times they are told; 0 for no end */
} PbLies;

/* Zero-initialised, it is honest. */
typedef struct {
    PbLies script;
    int moment, told; /* in this unit */

    /* What came last, for those that lag or repeat. */
    bool has_place, has_aim, has_pattern, has_light, has_current;
    PbPlace place, aim;
    PbPattern pattern;
    PbXyz light;
    double fma_percent, current_a;
    PbWaveform *record;
} PbLiar;

/* Starts on a unit. */
void pb_liar_begin(PbLiar *liar, PbLies script);
void pb_liar_clear(PbLiar *liar);

/* These start `from` where the instrument is. */
PbPlace pb_liar_move(PbLiar *liar, PbPlace from, PbPlace to);
PbPlace pb_liar_aim(PbLiar *liar, PbPlace from, PbPlace to);
PbPattern pb_liar_show(PbLiar *liar, const PbPattern *from, const PbPattern *to);

/* Lies of scale are in proportion to the panel's white. */
PbXyz pb_liar_read(PbLiar *liar, PbXyz light, double white_cd_m2);
double pb_liar_read_fma(PbLiar *liar, double percent);
double pb_liar_read_current(PbLiar *liar, double amperes);

/* A record in two steps: the detector's part, on the light and before any noise; and the
 * digitiser's, which takes the record over. */
void pb_liar_detect(PbLiar *liar, PbWaveform *light, double white_cd_m2);
PbWaveform *pb_liar_digitize(PbLiar *liar, PbWaveform *record);
