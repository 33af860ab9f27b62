/* PostgreSQL behind sql.h. */
#pragma once

#include "reports/store/sql.h"

#include <libpq-fe.h>

/* Takes `name` over, which is for messages. A failure is the store's fault. */
PbStore *pb_postgres_connect(char *name, const char *url);

/* For postgres_copy.c. Whether there is no fault, in the result or before it. */
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PGresult, PQclear)
bool pb_postgres_check(PbStore *store, const PGresult *result);

/* The backend's `load`, by a binary COPY. */
void pb_postgres_load(PbStore *store, const char *table, PbRows *rows);
