/* Readings that were taken elsewhere, a unit at a time. docs/files.md has the forms. */
#pragma once

#include "station/input/readings/unit.h"
#include "station/input/waveform_file.h"

/* Any pointer may be NULL. */
typedef struct {
    const char *serial; /* for a file with no such column */
    PbDetector detector;
    PbWaveformChoice waveform;
    const PbDecoding *decoding; /* for pb_readings_load() */
    const char *pattern;        /* for a file that names none; else white */
    const char *unit;           /* of luminance, whatever the file says */
    double white_level;         /* of a log's levels; 0 to guess it */
    PbRepeatRule repeats;
} PbReadingsOptions;

typedef struct PbReadingsFile PbReadingsFile;

extern const PbTableKind PB_READINGS_TABLE;

/* Finds the rows of each unit, and keeps only their places. The table and the model must outlive
 * the result. Everything here fails with PB_ERROR_INPUT. */
PbReadingsFile *pb_readings_file_open(PbTable *table, const PbModel *model,
                                      const PbReadingsOptions *options, GError **error);
void pb_readings_file_free(PbReadingsFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbReadingsFile, pb_readings_file_free)

/* At least one. They are in the order of their first rows. */
size_t pb_readings_file_unit_count(const PbReadingsFile *file);
const char *pb_readings_file_serial(const PbReadingsFile *file, size_t index);

/* Reads one unit, with the files that its rows name. */
PbUnitReadings *pb_readings_file_unit(PbReadingsFile *file, size_t index, GError **error);

/* Reads every unit and keeps none, so that a fault is known before any is judged. */
bool pb_readings_file_check(PbReadingsFile *file, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* All units of a small table at once, as an array that owns its PbUnitReadings. */
GPtrArray *pb_readings_from_table(PbTable *table, const PbModel *model,
                                  const PbReadingsOptions *options, GError **error);
GPtrArray *pb_readings_load(const char *path, const PbModel *model,
                            const PbReadingsOptions *options, GError **error);
