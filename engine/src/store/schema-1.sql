-- What the latest run was, as JSON under the key 'run'.
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);

-- Source files as they were when their mutants were found.
CREATE TABLE sources (
    hash INTEGER PRIMARY KEY,
    path TEXT NOT NULL,
    language TEXT NOT NULL,
    encoding TEXT NOT NULL,
    content BLOB NOT NULL
);

-- JSON arrays that many mutants share: names of tests, and indexes of functions.
CREATE TABLE lists (hash INTEGER PRIMARY KEY, items TEXT NOT NULL);

CREATE TABLE mutants (
    id TEXT PRIMARY KEY,
    project TEXT NOT NULL,
    source INTEGER NOT NULL,
    -- Offsets into the source decoded as UTF-8.
    start INTEGER NOT NULL,
    end INTEGER NOT NULL,
    replacement TEXT NOT NULL,
    operator TEXT NOT NULL,
    function TEXT,
    bug TEXT,
    -- Whether the latest run chose it. Other rows are kept for reuse.
    listed INTEGER NOT NULL,
    -- Whether the verdict below is an earlier run's, not yet confirmed. It then reads as pending.
    stale INTEGER NOT NULL,
    status TEXT NOT NULL DEFAULT 'pending',
    reason TEXT,
    strategy TEXT,
    fallback TEXT,
    killed_by INTEGER,
    tests INTEGER,
    output TEXT NOT NULL DEFAULT '',
    seconds REAL NOT NULL DEFAULT 0,
    reused INTEGER NOT NULL DEFAULT 0,
    stamp INTEGER NOT NULL DEFAULT 0,
    narrow INTEGER NOT NULL DEFAULT 0,
    entered INTEGER
);
