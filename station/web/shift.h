/* The job that the page is working on, and what its orders do to units. */
#pragma once

#include "station/engine/lot.h"
#include "station/web/order_queue.h"
#include "station/web/tally.h"

/* Zero-initialised, there is no job. */
typedef struct {
    json_t *fields; /* of the order that chose it, which hold the job's strings */
    PbModel *model;
    PbEngine *engine;
    PbLot lot;
    PbTally *tally;
    int64_t records; /* pb_store_record_count() as the tally knows it */
    PbRun *latest;   /* NULL if the latest scan gave no run */
} PbShift;

void pb_shift_clear(PbShift *shift);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbShift, pb_shift_clear)

/* From an order's fields, over what every job has. It opens no instrument, and has no tally yet. */
bool pb_shift_prepare(PbShift *shift, PbStation *station, PbStore *store, const PbJob *common,
                      const json_t *fields, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Makes the tally, and makes it anew once another program has added a run or an amendment. */
bool pb_shift_update_tally(PbShift *shift, GError **error) G_GNUC_WARN_UNUSED_RESULT;

/* Tests the unit of an order, and asks through the queue for a reason and a PIN where those are
 * needed. Returns `latest`, and fails as pb_engine_test() does or with PB_ERROR_NO_ACCESS. */
const PbRun *pb_shift_test(PbShift *shift, PbOrderQueue *queue, const json_t *fields,
                           GError **error);

/* Replaces `latest`, which must have seen no light, by the unit's rejection. The order names the
 * serial, so that a late key cannot fail the next panel: another is PB_ERROR_REFUSED. */
bool pb_shift_confirm_dead(PbShift *shift, const json_t *fields,
                           GError **error) G_GNUC_WARN_UNUSED_RESULT;

bool pb_shift_rack(const PbShift *shift, const char *scan,
                   GError **error) G_GNUC_WARN_UNUSED_RESULT;
