/* The room's temperature and the lamp's current, against those of the datasheet. */
#pragma once

#include "station/setup/job.h"
#include "station/setup/rules.h"

/* Puts them on the run, with a warning for one that is not as the model asks. */
void pb_conditions_record(const PbRules *rules, const PbJob *job, PbRun *run);
