#include "station/web/overruling.h"

#include "common/error.h"
#include "station/line/supervisors.h"

static bool verify(PbOverruling *overruling, const json_t *fields, GError **error) {
    overruling->supervisor =
        pb_supervisor_verify(overruling->store, pb_order_field(fields, "supervisor"),
                             pb_order_field(fields, "pin"), error);
    return overruling->supervisor != NULL;
}

bool pb_overruling_begin(PbOverruling *overruling, PbStore *store, PbOrderQueue *queue,
                         const json_t *fields, GError **error) {
    g_autoptr(GArray) supervisors = pb_store_supervisors(store, NULL, error);
    *overruling = (PbOverruling){store, queue, fields, supervisors && supervisors->len > 0,
                                 .reason = g_strdup(pb_order_field(fields, "reason"))};
    const bool names_one = pb_order_field(fields, "supervisor") || pb_order_field(fields, "pin");
    return supervisors && (!names_one || verify(overruling, fields, error));
}

void pb_overruling_clear(PbOverruling *overruling) {
    g_free(overruling->supervisor);
    g_free(overruling->reason);
}

const char *pb_overruling_reason(const PbOverruling *overruling) {
    return !overruling->needs_supervisor || overruling->supervisor ? overruling->reason : NULL;
}

bool pb_overruling_ask_reason(PbOverruling *overruling, const char *objection) {
    if (!overruling->reason && json_object_get(overruling->fields, "asks")) {
        g_autoptr(json_t) answer =
            pb_order_queue_ask(overruling->queue, "retest_reason", objection);
        overruling->reason = g_strdup(pb_order_field(answer, "reason"));
    }
    return overruling->reason != NULL;
}

bool pb_overruling_authorize(PbOverruling *overruling, const char *objection, GError **error) {
    g_autoptr(GError) refusal = NULL;
    while (overruling->needs_supervisor && !overruling->supervisor) {
        g_autoptr(json_t) answer =
            json_object_get(overruling->fields, "asks")
                ? pb_order_queue_ask(overruling->queue,
                                     refusal ? "supervisor_pin_again" : "supervisor_pin",
                                     refusal ? refusal->message : objection)
                : NULL;
        if (!answer)
            return pb_fail(error, PB_ERROR_NO_ACCESS,
                           "%s Only a supervisor may allow this, with their name and PIN.",
                           objection);
        g_clear_error(&refusal);
        if (!verify(overruling, answer, &refusal) && !pb_error_is(refusal, PB_ERROR_NO_ACCESS))
            return pb_pass_on(error, &refusal);
    }
    return true;
}
