/* The conditions of a datasheet: warm-up, a dark room, temperature and lamp current. What is found
 * goes in the run's details. */
#pragma once

#include "station/engine/engine.h"

/* Before the run is opened: how long the unit has been lit in the rack, or 0. On a station whose
 * warm-up is the rack, a unit that is not there or not yet due is PB_ERROR_REFUSED. */
bool pb_conditions_admit(PbEngine *engine, PbRun *run, double *lit_s,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Before the panel is powered. Too much light is a fault of the bench. */
bool pb_conditions_check_dark(PbEngine *engine, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* From light-on, less the time in the rack. */
bool pb_conditions_warm_up(PbEngine *engine, double lit_s,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;
