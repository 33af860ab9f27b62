#include "station/web/access.h"

#include <gio/gio.h>

static const char COOKIE[] = "panelbench_token";

/* An address cannot be pointed elsewhere, and a name can: so the only names are this machine's. */
static bool is_our_host(const PbAccess *access, const char *host) {
    g_autoptr(GSocketConnectable) parsed =
        host && *host ? g_network_address_parse(host, 80, NULL) : NULL;
    if (!parsed)
        return false;
    const char *const name = g_network_address_get_hostname(G_NETWORK_ADDRESS(parsed));
    g_autoptr(GInetAddress) address = g_inet_address_new_from_string(name);
    if (address)
        return !access->is_loopback || g_inet_address_get_is_loopback(address);
    return g_ascii_strcasecmp(name, "localhost") == 0 ||
           (!access->is_loopback && g_ascii_strcasecmp(name, g_get_host_name()) == 0);
}

static bool is_from_our_page(const PbRequest *request, const char *host) {
    const char *const origin = pb_request_header(request, "Origin");
    const char *const site = pb_request_header(request, "Sec-Fetch-Site");
    g_autofree char *own = g_strconcat("http://", host, NULL);
    return (!origin || g_ascii_strcasecmp(origin, own) == 0) &&
           (!site || g_str_equal(site, "same-origin") || g_str_equal(site, "none") ||
            g_str_equal(request->path, "/"));
}

/* By their digests, so that the time taken tells nothing of the token. */
static bool is_token(const PbAccess *access, const char *shown) {
    g_autofree char *ours = g_compute_checksum_for_string(G_CHECKSUM_SHA256, access->token, -1);
    g_autofree char *theirs =
        g_compute_checksum_for_string(G_CHECKSUM_SHA256, shown ? shown : "", -1);
    return g_str_equal(ours, theirs);
}

static bool shows_token(const PbAccess *access, const PbRequest *request) {
    const char *const header = pb_request_header(request, "Authorization");
    return (header && g_str_has_prefix(header, "Bearer ") &&
            is_token(access, header + strlen("Bearer "))) ||
           is_token(access,
                    MHD_lookup_connection_value(request->connection, MHD_COOKIE_KIND, COOKIE));
}

static PbReply trade_for_cookie(const PbAccess *access) {
    const PbReply reply = pb_reply_bytes(MHD_HTTP_SEE_OTHER, "text/plain", "", 0);
    g_autofree char *cookie =
        g_strdup_printf("%s=%s; HttpOnly; SameSite=Lax; Path=/", COOKIE, access->token);
    MHD_add_response_header(reply.response, MHD_HTTP_HEADER_SET_COOKIE, cookie);
    MHD_add_response_header(reply.response, MHD_HTTP_HEADER_LOCATION, "/");
    return reply;
}

bool pb_access_admits(const PbAccess *access, const PbRequest *request, PbReply *reply) {
    const char *const host = pb_request_header(request, "Host");
    if (!is_our_host(access, host))
        *reply =
            pb_reply_problem(MHD_HTTP_FORBIDDEN, "no_access",
                             "the Host is not this bench. Use the address that serve printed.");
    else if (!is_from_our_page(request, host))
        *reply = pb_reply_problem(MHD_HTTP_FORBIDDEN, "no_access",
                                  "a page from another Origin may not use this bench.");
    else if (access->token && g_str_equal(request->path, "/") &&
             is_token(access, pb_request_parameter(request, "token")))
        *reply = trade_for_cookie(access);
    else if (access->token && !shows_token(access, request))
        *reply = pb_reply_problem(
            MHD_HTTP_UNAUTHORIZED, "no_access",
            "this bench needs its token. Open /?token=TOKEN, or send Authorization: Bearer TOKEN.");
    else
        return true;
    return false;
}

void pb_access_add_headers(PbReply reply) {
    static const char *const HEADERS[][2] = {
        {"Content-Security-Policy",
         "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src "
         "'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
        {"X-Content-Type-Options", "nosniff"},
        {"Referrer-Policy", "no-referrer"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
        {"Cache-Control", "no-store"}};
    for (size_t i = 0; i < G_N_ELEMENTS(HEADERS); i++)
        MHD_add_response_header(reply.response, HEADERS[i][0], HEADERS[i][1]);
}
