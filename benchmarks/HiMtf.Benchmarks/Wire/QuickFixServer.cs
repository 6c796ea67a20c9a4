using HiMtf.Harness;
using QuickFix;
using QuickFix.Logger;
using QuickFix.Store;
using Fields = QuickFix.Fields;

namespace HiMtf.Benchmarks;

/// <summary>
/// A QuickFIX/n acceptor with its file store, which sends the gateway's reports but has no checks and no book.
/// </summary>
internal sealed class QuickFixServer : QuickFix.IApplication
{
    private long _orders;

    public static void Run(int port, string folder)
    {
        string dictionary = Path.Combine(folder, "FIX44.xml");
        using (var file = File.Create(dictionary))
            MemberOptions.OpenStockDictionary().CopyTo(file);
        var settings = new MemberOptions("HIMTF", port)
        {
            StorePath = folder,
            Settings = new Dictionary<string, string>
            {
                ["ConnectionType"] = "acceptor",
                ["SocketAcceptHost"] = "127.0.0.1",
                ["SocketAcceptPort"] = $"{port}",
            },
        }.ToSettings(new SessionID("FIX.4.4", "HIMTF", "MEMBER1"), dictionary);
        using var acceptor = new ThreadedSocketAcceptor(
            new QuickFixServer(),
            new FileStoreFactory(settings),
            settings,
            new NullLogFactory()
        );
        acceptor.Start();
        Console.WriteLine("ready");
        Thread.Sleep(Timeout.Infinite);
    }

    public static Message Report(
        string id,
        string isin,
        char side,
        decimal quantity,
        decimal price,
        bool isFill,
        long number
    )
    {
        var report = new QuickFix.FIX44.ExecutionReport()
            .For(isin)
            .With(
                new Fields.OrderID($"{number}"),
                new Fields.ClOrdID(id),
                new Fields.ExecID($"{number}"),
                new Fields.ExecType(isFill ? 'F' : '0'),
                new Fields.OrdStatus(isFill ? '2' : '0'),
                new Fields.Side(side),
                new Fields.OrderQty(quantity),
                new Fields.OrdType('2'),
                new Fields.Price(price),
                new Fields.TimeInForce('0'),
                new Fields.LeavesQty(isFill ? 0 : quantity),
                new Fields.CumQty(isFill ? quantity : 0),
                new Fields.AvgPx(isFill ? price : 0),
                new Fields.TransactTime(DateTime.UtcNow)
            );
        if (!isFill)
            return report;
        return report.With(
            new Fields.SecondaryExecID($"{number}"),
            new Fields.LastQty(quantity),
            new Fields.LastPx(price),
            new Fields.LastMkt("HCER"),
            new Fields.LastLiquidityInd(1)
        );
    }

    public void FromApp(Message message, SessionID sessionID)
    {
        var session = Session.LookupSession(sessionID)!;
        _orders++;

        // Each order is acknowledged, and every second one has two fills.
        int reports = _orders % 2 == 0 ? 3 : 1;
        for (int i = 0; i < reports; i++)
        {
            string id = message.GetString(Fields.Tags.ClOrdID);
            string isin = message.GetString(Fields.Tags.SecurityID);
            char side = message.GetChar(Fields.Tags.Side);
            decimal quantity = message.GetDecimal(Fields.Tags.OrderQty);
            decimal price = message.GetDecimal(Fields.Tags.Price);
            session.Send(Report(id, isin, side, quantity, price, isFill: i > 0, _orders));
        }
    }

    public void ToAdmin(Message message, SessionID sessionID) { }

    public void FromAdmin(Message message, SessionID sessionID) { }

    public void ToApp(Message message, SessionID sessionID) { }

    public void OnCreate(SessionID sessionID) { }

    public void OnLogon(SessionID sessionID) { }

    public void OnLogout(SessionID sessionID) { }
}
