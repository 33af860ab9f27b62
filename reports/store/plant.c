#include "reports/store/plant.h"

#include "common/embedded.h"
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

typedef struct {
    int64_t oldest; /* that may still send runs */
    int64_t newest; /* that the tables have; 0 if there are none */
} Format;

/* The catalogue is asked by a query, which sees what others have just committed. */
static Format read_format(PbStore *store) {
    Format format = {0};
    if (!pb_sql_run(store,
                    "SELECT count(*) FROM pg_tables WHERE schemaname = 'panelbench' AND tablename "
                    "= 'format'",
                    ""))
        return format;
    g_auto(PbRows) rows = pb_sql_query(
        store,
        "SELECT version, greatest(version, (to_jsonb(f) ->> 'newest')::integer) FROM format f", "");
    if (pb_rows_next(&rows)) {
        format.oldest = pb_rows_integer(&rows);
        format.newest = pb_rows_integer(&rows);
    }
    return format;
}

/* Benches that start at once take turns. */
static Format migrate(PbStore *store, char *const *scripts, int64_t newest) {
    pb_sql_script(store, "SELECT pg_advisory_xact_lock(1346522691)");
    const Format format = read_format(store);
    if (format.newest >= newest)
        return format;
    if (!pb_sql_run(store, "SELECT count(*) FROM pg_namespace WHERE nspname = 'panelbench'", ""))
        pb_sql_script(store, "CREATE SCHEMA panelbench");
    if (format.newest == 0)
        pb_sql_script(
            store, "CREATE TABLE format (version integer NOT NULL); INSERT INTO format VALUES (1)");
    pb_sql_script(store, "SELECT set_config('panelbench.older_tables', string_agg(oid::text, ','), "
                         "true) FROM pg_class WHERE relnamespace = 'panelbench'::regnamespace");
    for (int64_t version = format.newest; version < newest; version++)
        pb_sql_script(store, scripts[version]);
    g_autoptr(GBytes) grants = pb_embedded_file("reports/store/schema/plant-grants.sql");
    pb_sql_script(store, g_bytes_get_data(grants, NULL));
    pb_sql_run(store, "UPDATE format SET newest = ?", "l", newest);
    return read_format(store);
}

static bool may_migrate(PbStore *store) {
    return pb_sql_run(store,
                      "SELECT count(*) FROM pg_tables WHERE schemaname = 'panelbench' AND "
                      "tablename = 'runs' AND pg_has_role(tableowner, 'USAGE')",
                      "");
}

/* Views are replaced in place, which keeps their grants and whatever users have built on them. */
static bool set_up(PbStore *store, bool may_create, GError **error) {
    g_auto(GStrv) scripts = pb_sql_migrations("plant", "CREATE OR REPLACE VIEW \\1");
    const int64_t newest = g_strv_length(scripts);
    Format format = read_format(store);
    if (format.newest < newest && (format.newest == 0 ? may_create : may_migrate(store))) {
        if (!pb_sql_finish(store, error))
            return false;
        format = migrate(store, scripts, newest);
    }
    /* A newer plant may hold kinds of record that would change what is read here. */
    if (!pb_sql_finish(store, error) ||
        !pb_sql_check_format(store, may_create ? format.oldest : format.newest, newest, error))
        return false;
    if (format.newest == 0)
        return pb_fail(error, PB_ERROR_INPUT,
                       "%s has no store of this version yet. Run panelbench sync to it first.",
                       store->path);
    return format.newest >= newest ||
           pb_fail(error, PB_ERROR_STORE,
                   "the plant %s has an older format, and this user may not change its tables. "
                   "Have their owner run this version of panelbench sync to it once.",
                   store->path);
}

PbStore *pb_plant_open(const char *url, bool may_create, GError **error) {
    char *const name = pb_plant_name(url, error);
    g_autoptr(PbStore) store = name ? pb_postgres_connect(name, url) : NULL;
    return store && set_up(store, may_create, error) ? g_steal_pointer(&store) : NULL;
}
