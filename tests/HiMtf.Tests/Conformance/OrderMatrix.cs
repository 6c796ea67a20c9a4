using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>The steps of an order state change matrix: one member buys, and another gives it its fills.</summary>
/// <remarks>A row reads: ClOrdID[,OrigClOrdID] ExecType OrdStatus OrderQty CumQty LeavesQty [LastQty].</remarks>
public abstract class OrderMatrix : IDisposable
{
    private protected const string Dated = "59=6|432=20261023|";
    private protected const decimal OffTick = 100.0001m;

    private static readonly Dictionary<string, string> _words = new()
    {
        ["0"] = "New",
        ["1"] = "PartiallyFilled",
        ["2"] = "Filled",
        ["4"] = "Canceled",
        ["5"] = "Replace",
        ["8"] = "Rejected",
        ["C"] = "Expired",
        ["F"] = "Trade",
        ["H"] = "TradeCancel",
        ["I"] = "Status",
    };

    private readonly TestVenue _venue = new();
    private readonly TestMember _member;
    private readonly TestMember _other;
    private string _isin = Protected;
    private decimal _price = 100;

    protected OrderMatrix()
    {
        _member = _venue.LogOn("MEMBER1");
        _other = _venue.LogOn("MEMBER2");
    }

    private string Subject => $"{TestMember.Names(_isin)}54=1|";

    public void Dispose()
    {
        _venue.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected List<Wire> Expect(params string[] rows)
    {
        var messages = _member.Read().FindAll(message => message.Type != "B");
        Assert.Equal(string.Join('\n', rows), string.Join('\n', messages.Select(RowOf)));
        return messages;
    }

    /// <summary>How most matrices start: X, for 10,000. It returns the reports of the fills.</summary>
    private protected List<Wire> Enter(params int[] fills)
    {
        Order("X", 10000);
        Expect("X New New 10000 0 10000");
        Fill(fills);
        return _member.Read();
    }

    private protected void CarryOvernight()
    {
        (_isin, _price) = (Aim, 3);
        Order("X", 10000, more: Dated);
        Fill(2000);
        _venue.MoveTo("2026-10-15T10:00:00");
        Expect("X New New 10000 0 10000", "X Trade PartiallyFilled 10000 2000 8000 2000");
    }

    private protected void Fill(params int[] quantities)
    {
        _venue.Settle();
        foreach (int quantity in quantities)
            Assert.Equal("OK", _other.Order(_isin, Sell, quantity, _price).Code());
    }

    private protected void Order(
        string id,
        int quantity,
        decimal? price = null,
        string more = "",
        string header = ""
    ) => _member.Send("D", $"11={id}|{Terms(quantity, price)}{more}", header: header);

    private protected void Replace(string id, string original, int quantity, decimal? price = null, string more = "") =>
        _member.Send("G", $"11={id}|41={original}|{Terms(quantity, price)}{more}");

    private protected void Cancel(string id, string original) =>
        _member.Send("F", $"11={id}|41={original}|{Subject}60={_member.Now}|");

    private protected void AskStatus(string id) => _member.Send("H", $"11={id}|{Subject}");

    private protected void CancelFirstTrade() => Execute(new CancelTrade(1, FairPrice: 50));

    private protected void Execute(Command command) => Assert.Empty(_venue.Execute(command).Faults);

    private protected void MoveTo(string time) => _venue.MoveTo(time);

    private static string RowOf(Wire message)
    {
        string ids = message[41] is null ? message[11] : $"{message[11]},{message[41]}";
        string type = message.Type == "9" ? "CancelReject" : _words[message[150]];
        string[] cells = [ids, type, _words[message[39]], message[38], message[14], message[151], message[32]];
        return string.Join(' ', cells.Where(cell => cell is not null));
    }

    private string Terms(int quantity, decimal? price) =>
        $"{Subject}60={_member.Now}|38={quantity}|40=2|44={price ?? _price}|";
}
