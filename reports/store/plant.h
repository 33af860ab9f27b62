/* The plant's store, in PostgreSQL. No message shows a URL's password. */
#pragma once

#include "reports/store/store.h"

bool pb_is_plant_url(const char *text);

/* The URL without its password and its options; NULL, with PB_ERROR_INPUT, for one that cannot be
 * read. The caller frees it. */
char *pb_plant_name(const char *url, GError **error);

/* With `may_create` the tables are made in the schema `panelbench`. Older ones are brought up to
 * date if this user owns them. Fails with PB_ERROR_INPUT for a bad URL or a format that is not
 * ours, and else with PB_ERROR_STORE. */
PbStore *pb_plant_open(const char *url, bool may_create, GError **error);
