-- The plant's second format, as bench-2.sql. It only adds, so a bench of format 1 can go on sending
-- runs. Such a bench reads format.version, which therefore stays 1.
ALTER TABLE format ADD COLUMN newest integer NOT NULL DEFAULT 2;

-- The second half of the pattern is for a database that cannot hold those characters.
ALTER TABLE runs
    ADD COLUMN serial_key text COLLATE "C" GENERATED ALWAYS AS (upper(regexp_replace(serial,
        '[\u00A0\u00AD\u200B-\u200F\u202A\u202C\u202F\u2060\u3000\uFEFF]'
        '|\\U[{](A0|AD|200[B-F]|202[ACF]|2060|3000|FEFF)[}]', '', 'g'))) STORED,
    ADD COLUMN standing text,
    ADD COLUMN open_failures text;
CREATE INDEX runs_by_unit ON runs (serial_key);

ALTER TABLE items
    ADD COLUMN at_most smallint NOT NULL DEFAULT 0,
    ADD COLUMN uncertainty double precision;

-- Records that travel take their seq from run_numbers, which each bench may use already.
CREATE TABLE amendments (
    seq      bigint PRIMARY KEY,
    id       text COLLATE "C" NOT NULL UNIQUE,
    tick     bigint NOT NULL,
    kind     text NOT NULL,
    run_id   text COLLATE "C" NOT NULL,
    lot      text COLLATE "C",
    made     text COLLATE "C" NOT NULL,
    operator text NOT NULL,
    account  text,
    reason   text NOT NULL
);
CREATE INDEX amendments_by_run ON amendments (run_id);
CREATE INDEX amendments_by_lot ON amendments (lot);

CREATE TABLE corrected_ticks (
    run_id text COLLATE "C" PRIMARY KEY,
    tick   bigint NOT NULL
);

-- A bench of format 1 corrects no ticks, so the plant does it for any that lie in the future. Such a
-- run was made before now, and before its station's later runs of that unit.
CREATE FUNCTION latest_true_tick(run runs) RETURNS bigint LANGUAGE sql STABLE
SET search_path = panelbench AS $$
    SELECT (1000000 * extract(epoch FROM least(now(), min(started::timestamptz))))::bigint - count(*)
    FROM runs
    WHERE serial_key = run.serial_key AND station IS NOT DISTINCT FROM run.station AND tick >= run.tick
$$;

CREATE FUNCTION is_future(tick bigint) RETURNS boolean LANGUAGE sql STABLE AS $$
    SELECT tick > 1000000 * (extract(epoch FROM now()) + 600)
$$;

-- It was made after its station's earlier runs: those of its unit, and the last with a credible
-- tick. The search for that one is kept short, since no index serves it. A run with a standing is
-- of a newer format, and so of another bench, even under the same name.
CREATE FUNCTION earliest_true_tick(run runs) RETURNS bigint LANGUAGE sql STABLE
SET search_path = panelbench AS $$
    SELECT 1 + count(*) + greatest(
        0, max(coalesce(c.tick, r.tick)) FILTER (WHERE NOT is_future(r.tick)),
        (SELECT s.tick FROM runs s
         WHERE s.seq BETWEEN run.seq - 10000 AND run.seq AND s.station = run.station AND s.standing IS NULL
           AND NOT is_future(s.tick) AND NOT EXISTS (SELECT 1 FROM corrected_ticks WHERE run_id = s.id)
         ORDER BY s.seq DESC LIMIT 1))
    FROM runs r LEFT JOIN corrected_ticks c ON c.run_id = r.id
    WHERE r.serial_key = run.serial_key AND r.station IS NOT DISTINCT FROM run.station
      AND r.tick < run.tick AND r.standing IS NULL
$$;

-- As in ticks.c, a pass with a wrong date goes to the start of its span, so that it cannot clear
-- another bench's failure. It still follows any run of its unit that went to the end of the span.
CREATE FUNCTION true_tick(run runs) RETURNS bigint LANGUAGE sql STABLE
SET search_path = panelbench AS $$
    SELECT CASE WHEN bool_and(verdict = 'PASS' AND started::timestamptz > now() + interval '600 s')
                THEN earliest_true_tick(run) ELSE latest_true_tick(run) END
    FROM runs
    WHERE serial_key = run.serial_key AND station IS NOT DISTINCT FROM run.station
      AND tick <= run.tick AND is_future(tick)
$$;

CREATE FUNCTION correct_ticks() RETURNS trigger LANGUAGE plpgsql SET search_path = panelbench AS $$
BEGIN
    INSERT INTO corrected_ticks
    SELECT runs.id, true_tick(runs) FROM arrived JOIN runs USING (seq) WHERE is_future(arrived.tick)
    ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;

CREATE TRIGGER ticks_are_corrected AFTER INSERT ON runs REFERENCING NEW TABLE AS arrived
FOR EACH STATEMENT EXECUTE FUNCTION correct_ticks();

INSERT INTO corrected_ticks
SELECT id, true_tick(runs) FROM runs WHERE is_future(tick);
