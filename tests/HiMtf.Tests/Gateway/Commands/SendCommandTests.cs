using HiMtf.Loopback;

namespace HiMtf.Tests;

public sealed class SendCommandTests : IDisposable
{
    private const string Header = "id,isin,side,quantity,price,TimeInForce,account\n";

    private readonly DataFolder _data = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task An_order_that_was_sent_before_is_told_as_it_stands()
    {
        using var gateway = await GatewayProcess.StartAsync(
            _data.Config,
            _data.Path,
            marketTime: "2026-10-14T08:55:00"
        );
        string early = $"early,{Lajatico},buy,10,49,,\n";
        string others = $"""
            rests,laj,buy,10,49,,C-17
            maker,{Protected},sell,5,100,,
            taker,{Protected},buy,8,100,IOC,

            """;
        Assert.Equal(["MARKET_CLOSED"], (await SendAsync(gateway, early)).Select(row => row["result"]));
        await gateway.MoveToAsync("2026-10-14T09:10:00");
        await SendAsync(gateway, others);

        var again = await SendAsync(gateway, $"{early}{others}rests,{Lajatico},sell,3,50,,");

        Assert.All(again, row => Assert.Equal("DUPLICATE_ORDER", row["result"]));
        again[0]["report"].Says("refused, so it is not in the book; give it a new id");
        again[1]["report"].Says("is live, with 0 of 10 filled; there is no need to send it again");
        again[2]["report"].Says("is done: filled, with 5 of 5 filled; do not send it again");
        again[3]["report"].Says("is done: cancelled, with 5 of 8 filled");
        again[4]["report"].Says($"which differs (buy 10 {Lajatico} at 49)", "This one was not taken");
        (await _data.RunAsync("export", "messages")).Output.Says("|1=C-17|");
    }

    [Fact]
    public async Task A_file_that_the_rate_limit_cut_short_is_completed_by_sending_it_again()
    {
        (Sample.Venue with { Sessions = "comp_id,firm,role,tps\nMEMBER1,BANK1,member,2" }).WriteTo(_data.Temp);
        using var gateway = await _data.StartAsync();
        string rows = string.Concat("abc".Select(id => $"{id},{Lajatico},buy,1,49,,\n"));
        await SendAsync(gateway, rows);
        await gateway.MoveToAsync("2026-10-14T11:00:00");

        var again = await SendAsync(gateway, rows);

        Assert.All(again[..2], row => row["report"].Says("is live"));
        Assert.NotEqual("THROTTLE", again[2]["result"]);
    }

    [Fact]
    public async Task A_dated_order_is_the_same_only_with_the_same_end()
    {
        using var gateway = await _data.StartAsync();
        string sample = Repository.PathOf("docs/samples/orders.csv");
        string edited = (await File.ReadAllTextAsync(sample)).Replace(
            "2026-10-30",
            "2026-11-06",
            StringComparison.Ordinal
        );
        await GatewayProcess.RunAsync("send", sample, "--port", $"{gateway.Port}");

        var (_, output, _) = await GatewayProcess.RunAsync(
            "send",
            _data.Temp.Write("edited.csv", edited),
            "--port",
            $"{gateway.Port}"
        );

        var differing = Exports.Parse(output).Where(row => row["report"].Contains("differs", StringComparison.Ordinal));
        Assert.Equal(["A3"], differing.Select(row => row["id"]));
    }

    [Fact]
    public async Task A_logon_that_fails_is_told_its_own_cause()
    {
        using var gateway = await _data.StartAsync();
        await gateway.PostAsync("/api/sessions/MEMBER2/disable");
        string file = _data.Temp.Write("orders.csv", $"{Header}A,{Lajatico},buy,1,49,,");
        (string Options, string Cause)[] cases =
        [
            ($"--port {gateway.Port} --sender MEMBR1", "names no session. Check --sender"),
            ($"--port {gateway.Port} --comp-id HIMFT", "is not the venue's. Check --comp-id"),
            ($"--port {gateway.Port} --sender MEMBER2", "has been disabled"),
            ($"--port {FreePort.Find()}", "nothing listens on that port"),
            ($"--port {gateway.Admin.BaseAddress.Port}", "gave no reason. Check that --port is the FIX port"),
        ];

        foreach (var (options, cause) in cases)
        {
            var (exitCode, output, error) = await GatewayProcess.RunAsync(["send", file, .. options.Split(' ')]);
            Assert.Equal((2, ""), (exitCode, output));
            error.Says(cause);
        }

        string refused = await gateway.Admin.GetStringAsync("/api/logons/refused");
        refused.Says("\"compId\":\"MEMBR1\",\"address\":\"127.0.0.1\",\"cause\":\"SenderCompID(49) names no session\"");
    }

    private async Task<List<Dictionary<string, string>>> SendAsync(GatewayProcess gateway, string rows)
    {
        string file = _data.Temp.Write("orders.csv", Header + rows);
        var (_, output, error) = await GatewayProcess.RunAsync("send", file, "--port", $"{gateway.Port}");
        Assert.Equal("", error);
        return Exports.Parse(output);
    }
}
