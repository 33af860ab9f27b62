/* Text for a database whose encoding does not have every character. One that it lacks is stored as
 * \U{9762}, with its code point in hexadecimal, and is read back as itself. */
#pragma once

#include <libpq-fe.h>
#include <stdbool.h>

/* Whether the database's encoding needs this at all. */
bool pb_postgres_needs_escapes(const PGconn *server);

/* The caller frees both results. NULL gives NULL. */
char *pb_postgres_escape(const PGconn *server, const char *text);
char *pb_postgres_unescape(const char *stored);
