/* A request and its reply, apart from the server that carries them. */
#pragma once

#include "common/json.h"

#include <microhttpd.h>
#include <stdbool.h>

typedef struct {
    struct MHD_Connection *connection;
    const char *method, *path;
    const char *body; /* whole, and followed by a NUL */
    size_t body_size;
} PbRequest;

typedef struct {
    unsigned status;
    struct MHD_Response *response;
} PbReply;

/* Each is NULL if the request has none. */
const char *pb_request_header(const PbRequest *request, const char *name);
const char *pb_request_parameter(const PbRequest *request, const char *name);

/* The bytes are copied. */
PbReply pb_reply_bytes(unsigned status, const char *type, const void *bytes, size_t size);
/* Takes the JSON over. */
PbReply pb_reply_json(unsigned status, json_t *json);
/* {"error": message, "code": code}. */
PbReply pb_reply_problem(unsigned status, const char *code, const char *message);
/* The same with the status that suits the error. */
PbReply pb_reply_error(const GError *error);
