/* Gathers the readings of one unit from the rows of a file. */
#pragma once

#include "limits/model.h"
#include "station/input/readings/repeats.h"

typedef struct {
    char *serial;
    GPtrArray *readings;
    GPtrArray *warnings; /* of owned strings: what was made of repeats, and what was assumed */
} PbUnitReadings;

void pb_unit_readings_free(PbUnitReadings *unit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbUnitReadings, pb_unit_readings_free)

/* Records that a reading is known only within bounds, in the form of station/uncertainty/bounds.h.
 * `reason` goes on from "because", and gives the remedy. */
void pb_unit_bound(PbUnitReadings *unit, const PbReading *reading, PbLight lowest, PbLight highest,
                   const char *reason);

typedef struct {
    double level;
    PbLight light;
} PbSweepGray;

typedef struct {
    const PbModel *model;
    PbRepeatRule rule;
    PbUnitReadings *unit;
    GHashTable *repeats; /* a PbRepeats for each reading of light */
    GArray *grays;       /* of PbSweepGray */
    size_t samples;      /* of its waveforms and spectra */
} PbUnitBuilder;

PbUnitBuilder pb_unit_builder_make(const PbModel *model, PbRepeatRule rule, const char *serial);
void pb_unit_builder_clear(PbUnitBuilder *builder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbUnitBuilder, pb_unit_builder_clear)

/* The reading that the light has become, or is a repeat of. Repeats that the rule cannot use make
 * it a PB_READING_FAULT with a remark. */
PbReading *pb_unit_builder_add_light(PbUnitBuilder *builder, const PbAcquisition *what,
                                     PbLight light);

/* A gray of a sweep at the centre, by its level from 0 to 255, which need not be whole. Only those
 * that the model's items need become readings. */
void pb_unit_builder_add_gray(PbUnitBuilder *builder, double level, PbLight light);

/* Takes the unit out. */
PbUnitReadings *pb_unit_builder_finish(PbUnitBuilder *builder);
