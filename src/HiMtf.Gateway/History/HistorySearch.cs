using System.Globalization;
using HiMtf.Engine.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;
using Microsoft.Data.Sqlite;

namespace HiMtf.Gateway.History;

/// <summary>The questions that the history answers. Each has an index, so none gets slower as days are added.</summary>
/// <param name="idPrefix">Comes before the number in the id of each order and trade.</param>
internal sealed class HistorySearch(HistoryStore store, string idPrefix)
{
    public const int PageLength = 100;

    /// <summary>The OrderID(37) of a reject.</summary>
    private const string NoId = "NONE";

    private const string TradeRows =
        "SELECT id, time_us, isin, price, quantity, is_cancelled, segment, buyer, seller, buy_order, sell_order FROM trades";

    private static readonly string _newestFirst = $"ORDER BY id DESC LIMIT {PageLength + 1}";

    private readonly Dictionary<string, (string? Name, string? Currency)> _instruments = [];

    public HistoryStore Store => store;

    public Page<OrderView> Orders(Criteria wanted)
    {
        // With no figures to go by, the planner would take any index that has the day.
        string index = wanted switch
        {
            { IsLive: true } => "live_orders",
            { Isin: not null } => "orders_by_isin",
            { Firm: not null } => "orders_by_firm",
            _ => "orders_by_day",
        };
        return PageOf(
            OrderOf,
            $"SELECT * FROM orders INDEXED BY {index} WHERE {wanted.Where()} {_newestFirst}",
            wanted
        );
    }

    /// <summary>The orders that had a ClOrdID on one day, accepted or refused.</summary>
    public List<OrderView> Named(Criteria wanted)
    {
        string sql = $"""
            SELECT * FROM orders
            WHERE (id, day) IN (SELECT id, day FROM order_names WHERE day = ?1 AND cl_ord_id = ?4)
            AND {(wanted with { Day = null, ClOrdId = null }).Where()} {_newestFirst}
            """;
        return [.. PageOf(OrderOf, sql, wanted).Items, .. Refusals(wanted).Items];
    }

    /// <summary>The days on which any order had a ClOrdID, latest first.</summary>
    public IEnumerable<DateOnly> DaysOf(string clOrdId) =>
        store.Database.Read(
            row => DateOnly.FromDayNumber(row.GetInt32(0)),
            """
            SELECT day FROM days
            WHERE EXISTS (SELECT 1 FROM order_names WHERE day = days.day AND cl_ord_id = ?1)
            OR EXISTS (SELECT 1 FROM refusals WHERE day = days.day AND cl_ord_id = ?1)
            ORDER BY day DESC
            """,
            clOrdId
        );

    /// <returns>The order as it last stood, and the frames that tell of it; or null if there is none.</returns>
    public (OrderView Order, List<long> Frames, bool HasMore)? Order(long id)
    {
        const int FramesAt = 13;
        const string Sql = "SELECT * FROM orders WHERE id = ?1 ORDER BY day";
        var days = store.Database.Read(row => (Order: OrderOf(row), Frames: row.GetString(FramesAt)), Sql, id).ToList();
        if (days.Count == 0)
            return null;
        var frames = days.SelectMany(day => day.Frames.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Distinct();
        bool hasMore = days.Exists(day => day.Frames.Length >= OrderWriter.MaxFramesLength);
        return (days[^1].Order, [.. frames.Select(frame => long.Parse(frame, CultureInfo.InvariantCulture))], hasMore);
    }

    public Page<OrderView> Refusals(Criteria wanted)
    {
        string index = wanted switch
        {
            { ClOrdId: not null } => "refusals_by_name",
            { Firm: not null } => "refusals_by_firm",
            _ => "refusals_by_day",
        };
        return PageOf(
            RefusalOf,
            $"SELECT * FROM refusals INDEXED BY {index} WHERE {wanted.Where()} {_newestFirst}",
            wanted
        );
    }

    public Page<TradeView> Trades(Criteria wanted)
    {
        string all = $"SELECT id FROM trades WHERE {(wanted with { Firm = null }).Where()}";
        string ids = wanted.Firm is null ? all : $"{all} AND buyer = ?2 UNION {all} AND seller = ?2";
        return PageOf(TradeOf, $"{TradeRows} WHERE id IN ({ids} {_newestFirst}) {_newestFirst}", wanted);
    }

    public TradeView? Trade(long id) => store.Database.Read(TradeOf, $"{TradeRows} WHERE id = ?1", id).FirstOrDefault();

    public Page<EventView> Events(Criteria wanted) =>
        PageOf(EventOf, $"SELECT * FROM events WHERE {wanted.Where()} {_newestFirst}", wanted);

    public Page<AuditEntry> Audit(Criteria wanted) =>
        PageOf(
            row => StoredJson.FromUtf8<AuditEntry>(row.GetFieldValue<byte[]>(1)),
            $"SELECT id, entry FROM audit WHERE {wanted.Where()} {_newestFirst}",
            wanted
        );

    private static decimal? PriceIn(SqliteDataReader row, int column) => new Price(row.GetInt64(column)).ValueOrNull;

    private static DateTime TimeIn(SqliteDataReader row, int column) => RomeTime.ToLocal(row.GetInt64(column));

    private static EventView EventOf(SqliteDataReader row) =>
        new(
            Time: TimeIn(row, 2),
            Isin: row.GetString(3),
            Event: row.GetString(4),
            Cause: row.GetString(5),
            Phase: row.GetString(6),
            Halt: row.GetString(7),
            ReferencePrice: PriceIn(row, 8),
            LowLimit: PriceIn(row, 8) is null ? null : PriceIn(row, 9) ?? 0,
            HighLimit: PriceIn(row, 8) is null ? null : PriceIn(row, 10) ?? 0
        );

    private Page<T> PageOf<T>(Func<SqliteDataReader, T> viewOf, string sql, Criteria wanted)
    {
        var rows = store.Database.Read(row => (Id: row.GetInt64(0), View: viewOf(row)), sql, wanted.Values()).ToList();
        string? next = rows.Count > PageLength ? $"{idPrefix}{rows[PageLength - 1].Id}" : null;
        return new Page<T>([.. rows.Take(PageLength).Select(row => row.View)], next);
    }

    private (string? Name, string? Currency) InstrumentIn(SqliteDataReader row, int column)
    {
        const string Sql = "SELECT name, currency FROM instruments WHERE isin = ?1";
        string isin = row.GetString(column);
        if (!_instruments.TryGetValue(isin, out var names))
            _instruments[isin] = names = store
                .Database.Read(found => (found.GetString(0), found.GetString(1)), Sql, isin)
                .FirstOrDefault();
        return names;
    }

    private string IdIn(SqliteDataReader row, int column) =>
        row.GetInt64(column) is > 0 and var id ? $"{idPrefix}{id}" : NoId;

    private OrderView OrderOf(SqliteDataReader row) =>
        new(
            Id: IdIn(row, 0),
            ClOrdId: row.GetString(2),
            Session: row.GetString(3),
            Firm: row.GetString(4),
            Isin: row.GetString(5),
            Side: Words.Of((Side)row.GetInt32(6)),
            Price: PriceIn(row, 7),
            Quantity: row.GetInt64(8),
            Filled: row.GetInt64(9),
            Status: Words.Of((OrderStatus)row.GetInt32(10)),
            IsQuote: row.GetBoolean(11)
        )
        {
            Name = InstrumentIn(row, 5).Name,
            Currency = InstrumentIn(row, 5).Currency,
            Date = DateOnly.FromDayNumber(row.GetInt32(1)),
        };

    private OrderView RefusalOf(SqliteDataReader row) =>
        new(
            Id: IdIn(row, 10),
            ClOrdId: row.GetString(2),
            Session: row.GetString(3),
            Firm: row.GetString(4),
            Isin: row.GetString(5),
            Side: row.GetString(6),
            Price: PriceIn(row, 7),
            Quantity: row.GetInt64(8),
            Filled: 0,
            Status: row.GetString(9),
            IsQuote: false
        )
        {
            Name = InstrumentIn(row, 5).Name,
            Currency = InstrumentIn(row, 5).Currency,
            Date = DateOnly.FromDayNumber(row.GetInt32(1)),
            Time = TimeIn(row, 11),
            Reason = row.GetString(12),
        };

    private TradeView TradeOf(SqliteDataReader row) =>
        new(
            IdIn(row, 0),
            TimeIn(row, 1),
            Isin: row.GetString(2),
            Price: PriceIn(row, 3) ?? 0,
            Quantity: row.GetInt64(4),
            IsCancelled: row.GetBoolean(5)
        )
        {
            Name = InstrumentIn(row, 2).Name!,
            Currency = InstrumentIn(row, 2).Currency!,
            Segment = Words.Of((Segment)row.GetInt32(6)),
            Buyer = row.GetString(7),
            Seller = row.GetString(8),
            BuyOrder = IdIn(row, 9),
            SellOrder = IdIn(row, 10),
        };
}
