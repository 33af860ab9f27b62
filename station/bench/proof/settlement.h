/* Settling a doubt by light, while the probe is still there. */
#pragma once

#include "station/bench/proof/doubt.h"

/* For the pass's last reading, which is of that task. The bench is examined there, and unless that
 * settles it the reading is taken again: the second takes the place of the first, which stays as a
 * witness. Fails with PB_ERROR_SIGNAL if the bench is unsound, or nothing can show that it is
 * sound. */
bool pb_settle(PbPass *pass, const PbTask *task, PbDoubt doubt,
               GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Takes a task's reading as the kind that the pass and the task make it: a value, a repeat or a
 * witness. */
PbReading *pb_pass_take(PbPass *pass, const PbTask *task, GError **error);
