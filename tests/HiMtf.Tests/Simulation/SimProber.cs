namespace HiMtf.Tests;

/// <summary>
/// A hub with two clients and risk limits, which looks for ways round both. It trades two shares that no reload edits.
/// </summary>
internal sealed class SimProber(SimEngine engine, Random random)
{
    public const string CompId = "PROBER1",
        Firm = "BANK5";

    /// <summary>Only this client ever cancels everything.</summary>
    public const string Sweeper = "CLIENTA";

    public const decimal MaxGross = 4_000,
        MaxLong = 1_500,
        MaxShort = 1_500,
        MaxPosition = 1_000;

    public const int MaxPerSecond = 6;

    /// <summary>Account B is blocked at its first large order, and account A is merely listed.</summary>
    public static readonly string Limits = $"""
        firm,account,max_gross_value,max_long_value,max_short_value,max_position_value,max_orders_per_second,max_order_quantity,unlisted_accounts,on_breach
        {Firm},,{MaxGross},{MaxLong},{MaxShort},{MaxPosition},{MaxPerSecond},,reject,
        {Firm},A,,,,,,1000,,
        {Firm},B,,,,,,60,,block
        """;

    private const string Time = "60=20261014-08:00:00|";

    private int _lastId;

    private string Client => $"115=CLIENT{"AB"[random.Next(2)]}|";

    private string Account => random.GetItems(["1=A|", "1=A|", "1=A|", "1=B|", "1=B|", "1=a|", "1=ZZ|", ""], 1)[0];

    private string Terms => $"38={random.GetItems([20, 50, 50, 90, 150], 1)[0]}|40=2|44={Price}|";

    // The shares trade near 10, and these reach far enough to count for little or to meet a moved limit.
    private string Price => random.GetItems(["5", "5.5", "9.8", "10", "10.2", "14"], 1)[0];

    public void Request()
    {
        switch (random.Next(16))
        {
            case 0:
                engine.Send("q", $"115={Sweeper}|11=m{++_lastId}|530=7|{Time}");
                break;
            case 1:
                engine.Send("AF", $"{Client}584=s{++_lastId}|585=7|");
                break;
            case 2:
                for (int count = 0; count <= MaxPerSecond; count++)
                    Enter($"1=A|38=1|40=2|44=9.{count % 2}|59=3|");
                break;
            case < 8 when engine.Book.Orders.LastOrDefault(order => order[^1][151] != "0") is { } order:
                Amend(order[^1]);
                break;
            default:
                Enter(Account + Terms);
                break;
        }
    }

    private void Enter(string terms)
    {
        string isin = SimConfig.Steady[random.Next(2)];
        engine.Send("D", $"{Client}11=p{++_lastId}|55={isin}|54={random.Next(1, 3)}|{Time}{terms}");
    }

    // Half of the time it is the other client that asks.
    private void Amend(Wire order)
    {
        string names = $"{Client}11=p{++_lastId}|41={order[11]}|{order.Show(55, 54)}|{Time}";
        string samePlace = $"38={order[38]}|40=2|44={order[44]}|";
        var (type, terms) = random.Next(5) switch
        {
            0 => ("F", ""),
            1 => ("G", Account + samePlace),
            2 => ("G", Terms),
            _ => ("G", $"38={order[38]}|40=2|44={Price}|"),
        };
        engine.Send(type, names + terms);
    }
}
