/* Who answers, on the page and the API, for going on in spite of a rule. */
#pragma once

#include "reports/store/store.h"
#include "station/web/order_queue.h"

typedef struct {
    PbStore *store;
    PbOrderQueue *queue;
    const json_t *fields;  /* of the order in hand */
    bool needs_supervisor; /* the store has some */
    char *supervisor;      /* whose PIN was right; else NULL */
    char *reason;          /* may be NULL */
} PbOverruling;

/* Takes the order's reason, and checks its PIN if it has one. Where a supervisor is needed and
 * there is none yet, the reason does not count. Fails with PB_ERROR_NO_ACCESS. */
bool pb_overruling_begin(PbOverruling *overruling, PbStore *store, PbOrderQueue *queue,
                         const json_t *fields, GError **error) G_GNUC_WARN_UNUSED_RESULT;
void pb_overruling_clear(PbOverruling *overruling);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PbOverruling, pb_overruling_clear)

/* The reason if it counts; else NULL. */
const char *pb_overruling_reason(const PbOverruling *overruling);

/* Asks for a retest's reason, if the order has none and lets it ask. Whether there is one now. */
bool pb_overruling_ask_reason(PbOverruling *overruling, const char *objection);

/* True at once where no supervisor is needed. Else asks for a PIN until one is right, if the order
 * lets it ask. Fails with PB_ERROR_NO_ACCESS. */
bool pb_overruling_authorize(PbOverruling *overruling, const char *objection,
                             GError **error) G_GNUC_WARN_UNUSED_RESULT;
