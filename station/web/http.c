#include "station/web/http.h"

#include "common/error.h"

#include <string.h>

const char *pb_request_header(const PbRequest *request, const char *name) {
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *pb_request_parameter(const PbRequest *request, const char *name) {
    return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

PbReply pb_reply_bytes(unsigned status, const char *type, const void *bytes, size_t size) {
    const PbReply reply = {
        status, MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_MUST_COPY)};
    MHD_add_response_header(reply.response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    return reply;
}

PbReply pb_reply_json(unsigned status, json_t *json) {
    g_autofree char *text = pb_json_text(json);
    json_decref(json);
    return pb_reply_bytes(status, "application/json", text, strlen(text));
}

PbReply pb_reply_problem(unsigned status, const char *code, const char *message) {
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    return pb_reply_json(status, json_pack("{ss ss}", "error", valid, "code", code));
}

PbReply pb_reply_error(const GError *error) {
    return pb_reply_json(pb_error_is(error, PB_ERROR_INPUT)  ? MHD_HTTP_BAD_REQUEST
                         : pb_error_is(error, PB_ERROR_BUSY) ? MHD_HTTP_CONFLICT
                                                             : MHD_HTTP_INTERNAL_SERVER_ERROR,
                         pb_error_to_json(error));
}
