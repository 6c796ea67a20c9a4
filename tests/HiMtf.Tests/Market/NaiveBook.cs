namespace HiMtf.Tests;

/// <summary>Continuous matching written as plainly as it can be, from the rules alone: one list, sorted on demand.</summary>
internal sealed class NaiveBook
{
    private readonly List<Entry> _resting = [];

    /// <summary>What each session is to be told, as <see cref="Describe"/> puts it.</summary>
    public List<(string Session, string Event)> Events { get; } = [];

    public IReadOnlyList<Entry> Live => _resting;

    public static string Describe(Wire report) => report.Type == "9" ? $"refused {report[11]}" : Line(report[150], report[11], report[32], report[31], report[14], report[151], report[6]);

    public void Enter(string session, string id, char side, long quantity, decimal price, char validity)
    {
        var order = new Entry { Session = session, Id = id, Side = side, Quantity = quantity, Price = price, Validity = validity };
        Tell(order, "0");
        Match(order);
    }

    public void Cancel(Entry order, string id)
    {
        order.Id = id;
        End(order, "4");
    }

    public void Replace(Entry order, string id, long quantity, decimal price)
    {
        if (quantity <= order.Filled)
        {
            Events.Add((order.Session, $"refused {id}"));
            return;
        }

        bool keepsPriority = price == order.Price && quantity < order.Quantity;
        (order.Id, order.Quantity, order.Price) = (id, quantity, price);
        Tell(order, "5");
        if (!keepsPriority && _resting.Remove(order))
            Match(order);
    }

    private static string Line(string type, string id, object lastQuantity, object lastPrice, object filled, object leaves, object average) =>
        $"{type} {id} last {lastQuantity:0.########}@{lastPrice:0.########} filled {filled} leaves {leaves} average {average:0.########}";

    private void Match(Entry order)
    {
        var others = _resting.Where(other => other.Side != order.Side && (order.Side == Buy ? other.Price <= order.Price : other.Price >= order.Price))
            .OrderBy(other => order.Side == Buy ? other.Price : -other.Price).ToList();
        if (order.Validity == '4' && others.Sum(other => other.Leaves) < order.Leaves)
            others.Clear();
        foreach (var other in others.TakeWhile(_ => order.Leaves > 0))
            Trade(order, other);

        if (order.Leaves > 0 && order.Validity is '3' or '4')
            End(order, "4");
        else if (order.Leaves > 0)
            _resting.Add(order);
    }

    private void Trade(Entry incoming, Entry resting)
    {
        long quantity = Math.Min(incoming.Leaves, resting.Leaves);
        foreach (var order in new[] { incoming, resting })
        {
            order.Filled += quantity;
            order.Turnover += quantity * resting.Price;
            Tell(order, "F", quantity, resting.Price);
        }

        _resting.RemoveAll(order => order.Leaves == 0);
    }

    private void End(Entry order, string type)
    {
        _resting.Remove(order);
        order.Quantity = order.Filled;
        Tell(order, type);
    }

    private void Tell(Entry order, string type, long? quantity = null, decimal? price = null) => Events.Add((order.Session,
        Line(type, order.Id, quantity, price, order.Filled, order.Leaves, order.Filled == 0 ? 0 : decimal.Round(order.Turnover / order.Filled, 8, MidpointRounding.AwayFromZero))));

    internal sealed class Entry
    {
        public string Session, Id;
        public char Side, Validity;
        public long Quantity, Filled;
        public decimal Price, Turnover;

        public long Leaves => Quantity - Filled;
    }
}
