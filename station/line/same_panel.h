/* Noticing that one panel has stayed on the fixture while the serials went on. */
#pragma once

#include "reports/store/store.h"

/* For a judged production run that is not yet committed. If the station's latest results, under
 * other serials, read the same, the run gets a warning. At the `limit`-th serial in a row this
 * fails with PB_ERROR_BLOCKED. A plan of few readings needs more serials than that, since two
 * panels may agree by chance. */
bool pb_check_panel_changed(int limit, PbStore *store, PbRun *run,
                            GError **error) G_GNUC_WARN_UNUSED_RESULT;
