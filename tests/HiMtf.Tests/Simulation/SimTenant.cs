namespace HiMtf.Tests;

/// <summary>The session that the operator passes from firm to firm. Each holder pries into its past.</summary>
internal sealed class SimTenant(SimEngine engine, Random random)
{
    public const string CompId = "TENANT1";

    public static readonly string[] Firms = ["BANK6", "BANK6 SPA", "BANK7"];

    private int _lastId;
    private int _reportsJudged;

    /// <summary>Null while it is not listed.</summary>
    public string Firm { get; private set; } = Firms[0];

    public SimEngine Engine => engine;

    /// <summary>The last firm that had it.</summary>
    private string Holder { get; set; } = Firms[0];

    /// <summary>No order of its rests, so that a reload may move it. The account says whose each is.</summary>
    public void Request()
    {
        string names = $"55={SimConfig.Steady[0]}|54=2|";
        switch (random.Next(5))
        {
            case 0:
                engine.Send("H", $"11=t{random.Next(_lastId + 1)}|790=h{_lastId++}|{names}");
                break;
            case 1:
                engine.Send("2", "7=1|16=0|");
                break;
            default:
                engine.Send("D", $"11=t{++_lastId}|1={Holder}|{names}60=20261014-08:00:00|38=5|40=2|44=9|59=3|");
                break;
        }
    }

    public void PassTo(string firm)
    {
        CheckThatItGotOnlyItsOwn();
        engine.ForgetRequests();
        Firm = firm;
        Holder = firm ?? Holder;
    }

    public void CheckThatItGotOnlyItsOwn()
    {
        foreach (var report in engine.Received.Skip(_reportsJudged))
            Assert.True((report[1] ?? Holder) == Holder, $"{Holder} got another firm's report: {report}");
        _reportsJudged = engine.Received.Count;
    }
}
