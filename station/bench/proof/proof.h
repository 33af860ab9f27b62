/* Taking readings so that each rests on proof. An instrument may answer "ok" and do something else,
 * so only light is believed. docs/methods.md says what is proved. Each call fails with
 * PB_ERROR_SIGNAL on an unsound bench, or with a fault of the wire. */
#pragma once

#include "station/bench/proof/pass.h"

/* Starts with the next reading of the bench's run. */
PbPass pb_pass_begin(PbBench *bench, bool is_confirming, bool is_waived);

/* Takes a task's reading, and settles any doubt about it at once. */
bool pb_pass_take_proved(PbPass *pass, const PbTask *task,
                         GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Until this has succeeded, none of the pass's readings may be believed. Where only the detector is
 * unsound it succeeds, and the detector's readings become faults. */
bool pb_pass_close(PbPass *pass, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Makes a fault, with that remark, of every reading of the run that could give a value. */
void pb_run_disown_readings(PbRun *run, const char *remark);
