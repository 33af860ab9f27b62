#include "station/web/orders.h"

#include "common/error.h"
#include "common/text/text.h"

#include <string.h>

typedef struct {
    const char *path;
    PbOrderKind kind;
    const char *texts[6]; /* the fields that it takes; the first is required, except to resume */
} Route;

static const Route ROUTES[] = {
    {"/api/job", PB_ORDER_JOB, {"model", "operator", "lot", "plan", "only"}},
    {"/api/units", PB_ORDER_UNIT, {"serial", "operator", "reason", "supervisor", "pin"}},
    {"/api/rack", PB_ORDER_RACK, {"serial"}},
    {"/api/resume", PB_ORDER_RESUME, {"supervisor", "pin"}},
    {"/api/reject", PB_ORDER_REJECT, {"serial", "operator"}},
};

static json_t *parse_body(const PbRequest *request, GError **error) {
    json_t *const body = request->body_size > 0 ? json_loadb(request->body, request->body_size,
                                                             JSON_REJECT_DUPLICATES, NULL)
                                                : json_object();
    if (json_is_object(body))
        return body;
    json_decref(body);
    g_set_error(error, PB_ERROR, PB_ERROR_INPUT,
                "the body is no JSON object. Send one such as {\"serial\":\"0012345\"}.");
    return NULL;
}

/* A scan is checked by the engine, which knows what a scanner adds to it. */
static bool take_field(const Route *route, const char *name, json_t *value, json_t *fields,
                       GError **error) {
    const char *const text = json_string_value(value);
    if (g_strv_contains((const char *const[]){"wait", "asks", "failed_only", NULL}, name)) {
        if (!g_str_equal(name, "wait") && json_is_true(value))
            json_object_set(fields, name, value);
        return json_is_boolean(value) ||
               pb_fail(error, PB_ERROR_INPUT, "%s is true or false.", name);
    }
    g_autofree char *excerpt = pb_text_excerpt(name);
    if (!g_strv_contains(route->texts, name))
        return pb_fail(error, PB_ERROR_INPUT, "%s takes no field \"%s\". See the API's manual.",
                       route->path, excerpt);
    if (json_is_null(value) || (text && !*text))
        return true;
    if (!text)
        return pb_fail(error, PB_ERROR_INPUT, "%s must be text. Put it in quotes.", name);
    json_object_set(fields, name, value);
    return g_str_equal(name, "serial") || g_str_equal(name, "pin") ||
           pb_text_check_label(name, text, error);
}

static PbReply reply_with_outcome(PbOrderQueue *queue, json_int_t ticket, bool waits) {
    json_t *const outcome = pb_order_queue_outcome(queue, ticket, waits);
    if (!outcome)
        return pb_reply_problem(MHD_HTTP_NOT_FOUND, "input",
                                "there is no such ticket. Look the unit up in /api/runs.");
    const char *const code = json_string_value(json_object_get(outcome, "code"));
    const unsigned refusal = g_strcmp0(code, "input") == 0       ? MHD_HTTP_BAD_REQUEST
                             : g_strcmp0(code, "no_access") == 0 ? MHD_HTTP_FORBIDDEN
                             : g_strcmp0(code, "store") == 0     ? MHD_HTTP_INTERNAL_SERVER_ERROR
                                                                 : MHD_HTTP_CONFLICT;
    return pb_reply_json(code                                             ? refusal
                         : json_is_true(json_object_get(outcome, "done")) ? MHD_HTTP_OK
                                                                          : MHD_HTTP_ACCEPTED,
                         outcome);
}

static PbReply place_order(PbOrderQueue *queue, const Route *route, json_t *body) {
    g_autoptr(GError) error = NULL;
    g_autoptr(json_t) fields = json_object();
    for (void *at = json_object_iter(body); at; at = json_object_iter_next(body, at))
        if (!take_field(route, json_object_iter_key(at), json_object_iter_value(at), fields,
                        &error))
            return pb_reply_error(error);
    json_int_t ticket = 0;
    if (route->kind != PB_ORDER_RESUME && !json_object_get(fields, route->texts[0]))
        g_set_error(&error, PB_ERROR, PB_ERROR_INPUT, "%s is missing.", route->texts[0]);
    if (error || !pb_order_queue_submit(queue, route->kind, fields, &ticket, &error))
        return pb_reply_error(error);
    if (route->kind == PB_ORDER_UNIT && !json_is_true(json_object_get(body, "wait")))
        return pb_reply_json(MHD_HTTP_ACCEPTED, json_pack("{sI}", "ticket", ticket));
    return reply_with_outcome(queue, ticket, true);
}

static PbReply answer_question(PbOrderQueue *queue, const json_t *body) {
    g_autoptr(GError) error = NULL;
    const char *const reason = json_string_value(json_object_get(body, "reason"));
    if ((reason && !pb_text_check_label("reason", reason, &error)) ||
        !pb_order_queue_answer(queue, json_integer_value(json_object_get(body, "question")), body,
                               &error))
        return pb_reply_error(error);
    return pb_reply_json(MHD_HTTP_OK, json_object());
}

bool pb_orders_answer(PbOrderQueue *queue, const PbRequest *request, PbReply *reply) {
    static const char TICKETS[] = "/api/tickets/";
    if (g_str_equal(request->method, "GET") && g_str_has_prefix(request->path, TICKETS)) {
        *reply =
            reply_with_outcome(queue, g_ascii_strtoll(request->path + strlen(TICKETS), NULL, 10),
                               g_strcmp0(pb_request_parameter(request, "wait"), "true") == 0);
        return true;
    }
    if (!g_str_equal(request->method, "POST"))
        return false;
    g_autoptr(GError) error = NULL;
    g_autoptr(json_t) body = parse_body(request, &error);
    *reply = (PbReply){0};
    if (!body)
        *reply = pb_reply_error(error);
    else if (g_str_equal(request->path, "/api/answer"))
        *reply = answer_question(queue, body);
    else if (g_str_equal(request->path, "/api/abort"))
        *reply =
            pb_reply_json(MHD_HTTP_OK, json_pack("{sb}", "aborted", pb_order_queue_abort(queue)));
    for (size_t i = 0; body && i < G_N_ELEMENTS(ROUTES); i++)
        if (g_str_equal(request->path, ROUTES[i].path))
            *reply = place_order(queue, &ROUTES[i], body);
    return reply->response != NULL;
}
