#include "reports/store/postgres_result.h"

#include <string.h>

static const char LOCK_NOT_AVAILABLE[] = "55P03";

static const char *remedy_for(const PGconn *server, const char *state) {
    if (PQstatus(server) != CONNECTION_OK || !state)
        return "Check the URL, the network, the server, and the password in ~/.pgpass";
    if (g_str_equal(state, LOCK_NOT_AVAILABLE))
        return "Another session keeps a table locked; ask the server's administrator to end it";
    if (g_str_equal(state, "22P05"))
        return "The database's encoding cannot hold this text; move the plant to a UTF8 database";
    if (g_str_equal(state, "42501"))
        return "Have this user granted what docs/plant.md lists";
    return g_str_has_prefix(state, "53") ? "Check the server's disk and memory"
                                         : "Try again, or ask the server's administrator";
}

bool pb_postgres_check(PbStore *store, const PGresult *result) {
    const ExecStatusType status = PQresultStatus(result);
    if (store->fault || status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK ||
        status == PGRES_COPY_IN)
        return !store->fault;
    const char *const primary = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    const char *const message = primary ? primary : PQerrorMessage(store->connection);
    g_autofree char *cause = g_utf8_make_valid(message, (gssize)strcspn(message, "\n"));
    const char *const state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    g_set_error(&store->fault, PB_ERROR,
                g_strcmp0(state, LOCK_NOT_AVAILABLE) == 0 ? PB_ERROR_BUSY : PB_ERROR_STORE,
                "the plant %s: %s. %s.", store->path, cause, remedy_for(store->connection, state));
    return false;
}
