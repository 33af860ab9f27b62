#include "reports/store/plant.h"

#include "reports/store/postgres.h"

#include <libpq-fe.h>
#include <string.h>

bool pb_is_plant_url(const char *text) {
    return g_ascii_strncasecmp(text, "postgresql://", strlen("postgresql://")) == 0 ||
           g_ascii_strncasecmp(text, "postgres://", strlen("postgres://")) == 0;
}

static const char *option_of(const PQconninfoOption *options, const char *keyword) {
    while (options->keyword && !g_str_equal(options->keyword, keyword))
        options++;
    return options->val ? options->val : "";
}

/* libpq's own message quotes the URL. And a password with a bare @ or / in it is split over the
 * host, the port and the database, which later messages name. */
char *pb_plant_name(const char *url, GError **error) {
    PQconninfoOption *const options = PQconninfoParse(url, NULL);
    char *name = NULL;
    if (options) {
        const char *const port = option_of(options, "port");
        const char *const service = option_of(options, "service");
        g_autofree char *bytes =
            g_strconcat("postgresql://", option_of(options, "host"), *port ? ":" : "", port, "/",
                        option_of(options, "dbname"), *service ? "?service=" : "", service, NULL);
        if (!strchr(bytes, '@') && port[strspn(port, "0123456789,")] == '\0')
            name = g_utf8_make_valid(bytes, -1);
    }
    PQconninfoFree(options);
    if (!name)
        g_set_error(
            error, PB_ERROR, PB_ERROR_INPUT,
            "the plant's URL cannot be read. Write it as postgresql://USER@HOST:PORT/DATABASE, "
            "and keep the password in ~/.pgpass.");
    return name;
}

/* The catalogue is asked by a query, which sees what others have just committed. */
static int64_t read_format(PbStore *store) {
    return pb_sql_run(store,
                      "SELECT count(*) FROM pg_tables WHERE schemaname = 'panelbench' AND "
                      "tablename = 'format'",
                      "")
               ? pb_sql_run(store, "SELECT version FROM panelbench.format", "")
               : 0;
}

/* Benches that start at once take turns. */
static int64_t migrate(PbStore *store, char *const *scripts, int64_t newest) {
    pb_sql_script(store, "BEGIN; SELECT pg_advisory_xact_lock(1346522691)");
    const int64_t format = read_format(store);
    if (format == 0 &&
        !pb_sql_run(store, "SELECT count(*) FROM pg_namespace WHERE nspname = 'panelbench'", ""))
        pb_sql_script(store, "CREATE SCHEMA panelbench");
    if (format == 0)
        pb_sql_script(
            store, "CREATE TABLE format (version integer NOT NULL); INSERT INTO format VALUES (0)");
    for (int64_t version = format; version < newest; version++) {
        pb_sql_script(store, scripts[version]);
        pb_sql_script(store, "UPDATE format SET version = version + 1");
    }
    return MAX(format, newest);
}

static bool set_up(PbStore *store, bool may_create, GError **error) {
    g_auto(GStrv) scripts = pb_sql_migrations("plant");
    const int64_t newest = g_strv_length(scripts);
    pb_sql_script(store, "SET search_path = panelbench; SET extra_float_digits = 3; SET jit = off;"
                         " SET cursor_tuple_fraction = 1");
    int64_t format = read_format(store);
    if (format < newest && may_create)
        format = migrate(store, scripts, newest);
    return pb_sql_finish(store, error) && pb_sql_check_format(store, format, newest, error) &&
           (format == newest ||
            pb_fail(error, PB_ERROR_INPUT,
                    "%s has no store of this version yet. Run panelbench sync to it first.",
                    store->path));
}

PbStore *pb_plant_open(const char *url, bool may_create, GError **error) {
    char *const name = pb_plant_name(url, error);
    g_autoptr(PbStore) store = name ? pb_postgres_connect(name, url) : NULL;
    return store && set_up(store, may_create, error) ? g_steal_pointer(&store) : NULL;
}
