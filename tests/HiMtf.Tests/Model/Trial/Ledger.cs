namespace HiMtf.Tests.Model;

/// <summary>The live orders and quotes, as the real venue's reports alone give them.</summary>
internal sealed class Ledger
{
    public List<Entry> Live { get; } = [];

    /// <summary>The generator gives quotes ids that no order has.</summary>
    public static bool IsQuote(Report report) => report.Id?[0] == 'q';

    public void Read(Report report)
    {
        if (report.Type == "AI" && report.Status != QuoteDesk.Rejected)
        {
            Live.RemoveAll(entry => entry.OrderId == 0 && entry.Isin == report.Isin);
            AddSide(report.Isin, Buy, report.Bid);
            AddSide(report.Isin, Sell, report.Offer);
        }
        else if (report.Type == "8" && report.ExecType is not ("8" or "H"))
        {
            ReadExecution(report);
        }
    }

    private void ReadExecution(Report report)
    {
        long orderId = IsQuote(report) ? 0 : report.OrderId;
        var entry = Live.Find(entry => (entry.OrderId, entry.Side, entry.Isin) == (orderId, report.Side, report.Isin));
        if (entry is null)
            Live.Add(entry = new Entry(orderId, report.Isin, report.Side));
        if (report.ExecType == "5")
            entry.WasResting = false;
        entry.Price = report.Price ?? report.LastPrice ?? entry.Price;
        entry.Leaves = report.Leaves;
        if (entry.Leaves == 0)
            Live.Remove(entry);
    }

    // A quote never queues: it is there for others to trade with from the moment it is accepted.
    private void AddSide(string isin, char side, Level level)
    {
        if (level is not null)
            Live.Add(
                new Entry(0, isin, side)
                {
                    Price = level.Price,
                    Leaves = level.Size,
                    WasResting = true,
                }
            );
    }

    /// <summary>A side of a quote has an order id of zero.</summary>
    internal sealed class Entry(long orderId, string isin, char side)
    {
        public long OrderId => orderId;

        public string Isin => isin;

        public char Side => side;

        public decimal Price { get; set; }

        public long Leaves { get; set; }

        /// <summary>The feed showed it before this step.</summary>
        public bool WasResting { get; set; }
    }
}
