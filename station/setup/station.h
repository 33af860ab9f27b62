/* A station file: the instruments of a bench, and its rules. docs/stations.md has the keys. */
#pragma once

#include "instruments/connection.h"
#include "instruments/roles.h"
#include "reports/records/figures.h"
#include "station/setup/rules.h"
#include "station/setup/simulation.h"

typedef struct {
    char *name;
    PbRules rules;
    bool unattended;
    bool keeps_whole_waveforms; /* of passing units too */

    PbDeviceContext context;
    /* NULL for a role that is absent. On an attended bench the operator stands in for a generator,
     * a stage and a goniometer. */
    PbDevice *devices[PB_ROLE_COUNT];
    double settle_s, speed_mm_s;
    double patch_mm; /* the side of the patches that prove the probe's place; NAN unless the file
                        gives it */
    PbProcedures second_meter_procedures;
    double fallback_vdd_v, current_limit_a; /* NAN unless the file gives them */
    PbDetector detector;                    /* its `dark` is NAN unless the file gives it */
    PbFigures figures;                      /* from the instruments' calibration certificates */

    PbSimulation simulation; /* for devices at the address "sim" */
} PbStation;

/* "sim" is the built-in simulated bench. Touches no instrument. Fails with PB_ERROR_INPUT, and a
 * line for each mistake. */
PbStation *pb_station_load(const char *path, const PbDecoding *decoding, PbUi *ui, GError **error);

/* The same for text from pb_text_decode(), as if it were at `path`. */
PbStation *pb_station_parse(const char *path, GBytes *text, PbUi *ui, GError **error);

/* Closes the instruments. */
void pb_station_free(PbStation *station);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbStation, pb_station_free)

/* Fails with PB_ERROR_INPUT if it has nothing to measure with. */
bool pb_station_check_measures(const PbStation *station, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Whether any instrument is an emulator, as far as is known before and after opening them. */
bool pb_station_is_simulated(const PbStation *station);
