namespace HiMtf.Tests.Model;

/// <summary>A subscriber to every book, trade and phase of the real venue.</summary>
internal sealed class Feed(TestVenue venue, string[] isins)
{
    private readonly Line _line = new(venue, "FEED", "VENDOR");

    public Dictionary<(string Isin, char Side, decimal Price), (long Size, long Orders)> Levels { get; } = [];

    /// <summary>The instruments that it says are in continuous trading.</summary>
    public HashSet<string> Trading { get; } = [];

    /// <summary>The trades of this step, and the ids of those that it has deleted.</summary>
    public List<(long Id, decimal Price, long Quantity)> Trades { get; } = [];

    public List<long> CancelledTrades { get; } = [];

    public void Subscribe()
    {
        Levels.Clear();
        _line.LogOn();
        string names = string.Concat(isins.Select(isin => $"55={isin}|"));
        _line.Send("V", $"262=books|263=1|264=0|265=1|267=3|269=0|269=1|269=2|146={isins.Length}|{names}");
        foreach (string isin in isins)
            _line.Send("e", $"324={isin}|55={isin}|263=1|");
    }

    /// <summary>The Heartbeat that answers a TestRequest follows all the changes so far.</summary>
    public void CatchUp()
    {
        Trades.Clear();
        CancelledTrades.Clear();
        _line.Send("1", "112=T|");
        venue.Settle();
        string isin = null;
        var entry = default(Entry);
        for (var field = _line.Receive(); field.Next(); )
        {
            bool beginsEntry = field.Tag == 279 || (field.Tag == 269 && entry.Type != default);
            if (beginsEntry || field.Tag == 10)
            {
                Apply(isin, entry);
                entry = default;
            }

            switch (field.Tag)
            {
                case 48:
                    isin = field.Text;
                    break;
                case 279:
                    entry.Action = field.Letter;
                    break;
                case 269:
                    entry.Type = field.Letter;
                    break;
                case 278:
                    entry.Id = field.Whole;
                    break;
                case 270:
                    entry.Price = field.Price;
                    break;
                case 271:
                    entry.Size = field.Whole;
                    break;
                case 346:
                    entry.Orders = field.Whole;
                    break;
                case 326 when field.Whole == 17:
                    Trading.Add(isin);
                    break;
                case 326:
                    Trading.Remove(isin);
                    break;
            }
        }
    }

    private void Apply(string isin, Entry entry)
    {
        var level = (isin, entry.Type == '0' ? Buy : Sell, entry.Price);
        switch (entry.Type, entry.Action)
        {
            case ('0' or '1', '2'):
                Levels.Remove(level);
                break;
            case ('0' or '1', _):
                Levels[level] = (entry.Size, entry.Orders);
                break;
            case ('2', '0'):
                Trades.Add((entry.Id, entry.Price, entry.Size));
                break;
            case ('2', '2'):
                CancelledTrades.Add(entry.Id);
                break;
        }
    }

    private record struct Entry(char Action, char Type, long Id, decimal Price, long Size, long Orders);
}
