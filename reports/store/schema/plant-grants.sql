-- After each migration: whoever may read runs, or add to them, may do so with the tables and views
-- that the migration has made.
DO $$
DECLARE
    statement text;
BEGIN
    FOR statement IN
        SELECT format('GRANT %s ON %s TO %s', given.privilege_type, made.oid::regclass,
                      CASE given.grantee WHEN 0 THEN 'PUBLIC' ELSE given.grantee::regrole::text END)
        FROM pg_class made, pg_class runs, aclexplode(runs.relacl) given
        WHERE runs.oid = 'runs'::regclass AND made.relnamespace = runs.relnamespace
          AND made.relkind IN ('r', 'v') AND given.privilege_type IN ('SELECT', 'INSERT')
          AND made.oid::text <> ALL (string_to_array(current_setting('panelbench.older_tables'), ','))
    LOOP
        EXECUTE statement;
    END LOOP;
END $$;
