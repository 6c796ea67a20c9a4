using HiMtf.Gateway.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.History;

/// <summary>
/// Keeps the table of orders. An order's events often come together, so only its last state is written.
/// </summary>
internal sealed class OrderWriter(Database database)
{
    /// <summary>An order's list of frames stops growing at this many characters a day.</summary>
    public const int MaxFramesLength = 12_000;

    private static readonly string _addFrames =
        $"frames = iif(length(frames) < {MaxFramesLength}, frames || ?1, frames)";
    private static readonly string _mention = $"UPDATE orders SET {_addFrames} WHERE id = ?2 AND day = ?3";
    private static readonly string _upsert = $"""
        INSERT INTO orders VALUES (?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?1)
        ON CONFLICT DO UPDATE
        SET cl_ord_id = ?4, price = ?9, quantity = ?10, filled = ?11, status = ?12, is_live = ?14, {_addFrames}
        """;

    private readonly Dictionary<long, Pending> _pending = [];

    /// <param name="frame">Where its messages lie, if any do.</param>
    public void Add(OrderEvent happened, Membership member, long? frame)
    {
        var execution = happened.Execution;
        if (execution.Type == ExecType.Rejected)
            return;
        var pending = Find(execution.OrderId, frame);
        if (happened.ClOrdId != pending.Last?.ClOrdId)
            pending.Names.Add(happened.ClOrdId);
        (pending.Last, pending.Member) = (happened, member);
    }

    public void Mention(long orderId, long frame)
    {
        if (orderId != 0)
            Find(orderId, frame);
    }

    public void Flush(int day)
    {
        foreach (var (id, pending) in _pending)
        {
            if (pending is { Last: { } last, Member: { } member })
                Write(day, last, member, pending.Frames);
            else
                database.Write(_mention, pending.Frames, id, day);
            foreach (string name in pending.Names)
                database.Write("INSERT OR IGNORE INTO order_names VALUES (?1, ?2, ?3)", day, name, id);
        }

        _pending.Clear();
    }

    /// <summary>Gives the orders that are still live their rows of the next day.</summary>
    public void CarryOver(int day, int next)
    {
        database.Write(
            """
            INSERT OR IGNORE INTO orders
            SELECT id, ?2, cl_ord_id, session, firm, isin, side, price, quantity, filled, status, is_quote, 1, ''
            FROM orders INDEXED BY live_orders WHERE day = ?1 AND is_live
            """,
            day,
            next
        );
        database.Write("INSERT OR IGNORE INTO order_names SELECT day, cl_ord_id, id FROM orders WHERE day = ?1", next);
    }

    private Pending Find(long orderId, long? frame)
    {
        if (!_pending.TryGetValue(orderId, out var pending))
            _pending[orderId] = pending = new Pending();
        if (frame is not null && frame != pending.LastFrame && pending.Frames.Length < MaxFramesLength)
            (pending.LastFrame, pending.Frames) = (frame, $"{pending.Frames}{frame} ");
        return pending;
    }

    private void Write(int day, OrderEvent last, Membership member, string frames)
    {
        var order = last.Execution;
        database.Write(
            _upsert,
            frames,
            order.OrderId,
            day,
            last.ClOrdId,
            member.CompId,
            member.Firm,
            last.Isin,
            (int)order.Side,
            order.Price.Units,
            order.Quantity,
            order.Filled,
            (int)order.Status,
            order.Has(ExecutionFlags.Quote),
            order.Status.IsLive()
        );
    }

    private sealed class Pending
    {
        public OrderEvent? Last { get; set; }

        public Membership? Member { get; set; }

        public List<string> Names { get; } = [];

        public long? LastFrame { get; set; }

        public string Frames { get; set; } = "";
    }
}
