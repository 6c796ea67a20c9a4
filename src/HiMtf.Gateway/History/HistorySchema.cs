namespace HiMtf.Gateway.History;

/// <summary>The tables of the history. A day is a DateOnly.DayNumber, and a price is in a Price's units.</summary>
internal static class HistorySchema
{
    /// <summary>A store of any other version is built again.</summary>
    public const int Version = 1;

    public const string Tables = """
        -- One row: how far the journal has been read, and the frame by which that journal is known.
        CREATE TABLE progress (position INT, last_frame INT, last_frame_hash INT, market_us INT, day INT);
        INSERT INTO progress VALUES (0, 0, 0, 0, 0);

        -- The reader's state at the start of each segment.
        CREATE TABLE checkpoints (position INTEGER PRIMARY KEY, market_us INT, state BLOB);
        CREATE TABLE omissions (from_position INT, to_position INT, from_us INT, until_us INT, text TEXT);
        CREATE TABLE days (day INTEGER PRIMARY KEY);
        CREATE TABLE firms (name TEXT PRIMARY KEY) WITHOUT ROWID;
        CREATE TABLE instruments (isin TEXT PRIMARY KEY, name TEXT, currency TEXT) WITHOUT ROWID;

        -- The exports' rows, compressed.
        CREATE TABLE blocks (
            id INTEGER PRIMARY KEY, record TEXT, first_us INT, last_us INT, end_position INT, content BLOB
        );
        CREATE INDEX blocks_by_time ON blocks (record, last_us, first_us);

        -- An order has a row for each day on which it was live, as it last stood on that day.
        -- Its frames are the positions of its messages in the journal, with spaces between.
        CREATE TABLE orders (
            id INT, day INT, cl_ord_id TEXT, session TEXT, firm TEXT, isin TEXT, side INT, price INT, quantity INT,
            filled INT, status INT, is_quote INT, is_live INT, frames TEXT,
            PRIMARY KEY (id, day)
        ) WITHOUT ROWID;
        CREATE INDEX orders_by_day ON orders (day);
        CREATE INDEX orders_by_firm ON orders (day, firm);
        CREATE INDEX orders_by_isin ON orders (day, isin);
        CREATE INDEX live_orders ON orders (day) WHERE is_live;
        CREATE TABLE order_names (day INT, cl_ord_id TEXT, id INT, PRIMARY KEY (day, cl_ord_id, id)) WITHOUT ROWID;

        CREATE TABLE trades (
            id INTEGER PRIMARY KEY, day INT, time_us INT, isin TEXT, segment INT, price INT, quantity INT,
            buyer TEXT, seller TEXT, buy_order INT, sell_order INT, is_cancelled INT
        );
        CREATE INDEX trades_by_day ON trades (day);
        CREATE INDEX trades_by_buyer ON trades (day, buyer);
        CREATE INDEX trades_by_seller ON trades (day, seller);
        CREATE INDEX trades_by_isin ON trades (day, isin);

        CREATE TABLE refusals (
            id INTEGER PRIMARY KEY, day INT, cl_ord_id TEXT, session TEXT, firm TEXT, isin TEXT, side TEXT, price INT,
            quantity INT, status TEXT, order_id INT, time_us INT, reason TEXT
        );
        CREATE INDEX refusals_by_day ON refusals (day);
        CREATE INDEX refusals_by_firm ON refusals (day, firm);
        CREATE INDEX refusals_by_name ON refusals (day, cl_ord_id);

        CREATE TABLE events (
            id INTEGER PRIMARY KEY, day INT, time_us INT, isin TEXT, event TEXT, cause TEXT, phase TEXT, halt TEXT,
            reference INT, low INT, high INT
        );
        CREATE INDEX events_by_day ON events (day);
        CREATE INDEX events_by_isin ON events (day, isin);

        CREATE TABLE audit (id INTEGER PRIMARY KEY, day INT, time_us INT, words TEXT, entry BLOB);
        CREATE INDEX audit_by_day ON audit (day);
        """;
}
