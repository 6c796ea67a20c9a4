namespace HiMtf.Gateway.History;

/// <summary>The tables of the history. A day is a DateOnly.DayNumber, and a price is in a Price's units.</summary>
internal static class HistorySchema
{
    /// <summary>A store of any other version is built again.</summary>
    public const int Version = 1;

    public const string Tables = """
        -- One row: how far the journal has been read, and the frame by which that journal is known.
        CREATE TABLE progress (position, last_frame, last_frame_hash, market_us, day);
        INSERT INTO progress VALUES (0, 0, 0, 0, 0);

        -- The reader's state at the start of each segment.
        CREATE TABLE checkpoints (position INTEGER PRIMARY KEY, market_us, state);
        CREATE TABLE omissions (from_position, to_position, from_us, until_us, text);
        CREATE TABLE firms (name TEXT PRIMARY KEY) WITHOUT ROWID;
        CREATE TABLE instruments (isin TEXT PRIMARY KEY, name) WITHOUT ROWID;

        -- The exports' rows, compressed.
        CREATE TABLE blocks (id INTEGER PRIMARY KEY, record, first_us, last_us, end_position, content);
        CREATE INDEX blocks_by_time ON blocks (record, last_us, first_us);

        -- An order has a row for each day on which it was live, as it last stood on that day.
        CREATE TABLE orders (
            id, day, cl_ord_id, session, firm, isin, side, price, quantity, filled, status, is_quote, is_live, frames,
            PRIMARY KEY (id, day)
        ) WITHOUT ROWID;
        CREATE INDEX orders_by_day ON orders (day);
        CREATE INDEX orders_by_firm ON orders (day, firm);
        CREATE INDEX orders_by_isin ON orders (day, isin);
        CREATE INDEX live_orders ON orders (day) WHERE is_live;
        CREATE TABLE order_names (day, cl_ord_id, id, PRIMARY KEY (day, cl_ord_id, id)) WITHOUT ROWID;
        CREATE TABLE days (day INTEGER PRIMARY KEY);

        CREATE TABLE trades (
            id INTEGER PRIMARY KEY, day, time_us, isin, segment, price, quantity,
            buyer, seller, buy_order, sell_order, is_cancelled
        );
        CREATE INDEX trades_by_day ON trades (day);
        CREATE INDEX trades_by_buyer ON trades (day, buyer);
        CREATE INDEX trades_by_seller ON trades (day, seller);
        CREATE INDEX trades_by_isin ON trades (day, isin);

        CREATE TABLE refusals (
            id INTEGER PRIMARY KEY, day, cl_ord_id, session, firm, isin, side, price, quantity, status,
            order_id, time_us, reason
        );
        CREATE INDEX refusals_by_day ON refusals (day);
        CREATE INDEX refusals_by_firm ON refusals (day, firm);
        CREATE INDEX refusals_by_name ON refusals (day, cl_ord_id);

        CREATE TABLE events (
            id INTEGER PRIMARY KEY, day, time_us, isin, event, cause, phase, halt, reference, low, high
        );
        CREATE INDEX events_by_day ON events (day);
        CREATE INDEX events_by_isin ON events (day, isin);

        CREATE TABLE audit (id INTEGER PRIMARY KEY, day, time_us, words, entry);
        CREATE INDEX audit_by_day ON audit (day);
        """;
}
