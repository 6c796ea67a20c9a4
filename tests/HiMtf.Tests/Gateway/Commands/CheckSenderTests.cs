namespace HiMtf.Tests;

public sealed class CheckSenderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Every_accepted_order_counts_as_resting_even_if_it_crosses_or_is_immediate()
    {
        var (exitCode, output, _) = await CheckAsync(
            "firm,max_open_value\nBANK1,4500",
            ["buy,10,100,day", "sell,10,100,day", "buy,10,100,ioc", "buy,10,100,fok", "buy,6,100,day", "buy,5,100,day"],
            "--sender",
            "MEMBER1"
        );

        Assert.Equal(1, exitCode);
        Assert.Equal(["OK", "OK", "OK", "OK", "RISK_LIMIT", "OK"], ResultsIn(output));
        Assert.Contains("4500 and 4000 is used; at 100.00 the most is 5", output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("MEMBER1", "reject", "OK RISK_LIMIT OK")]
    [InlineData("MEMBER1", "alert", "OK OK OK")]
    [InlineData("MEMBER1", "block", "OK RISK_LIMIT RISK_BLOCKED")]
    [InlineData("MEMBER1", "cancel", "OK RISK_LIMIT RISK_BLOCKED")]
    [InlineData("MEMBER2", "block", "OK OK OK")]
    [InlineData("SPECIALIST1", "block", "OK OK OK")]
    [InlineData(null, "block", "OK OK OK")]
    public async Task A_session_s_limit_and_its_action_hold_for_that_sender_alone(
        string sender,
        string action,
        string expected
    )
    {
        var (_, output, _) = await CheckAsync(
            $"firm,comp_id,max_order_quantity,on_breach\nBANK1,MEMBER1,10,{action}",
            ["buy,10,100,day", "buy,11,100,day", "buy,1,100,day"],
            sender is null ? [] : ["--sender", sender]
        );

        Assert.Equal(expected.Split(' '), ResultsIn(output));
    }

    [Fact]
    public async Task The_whole_file_counts_as_one_second_and_a_rejected_order_counts_for_nothing()
    {
        var (_, output, _) = await CheckAsync(
            "firm,max_repeats\nBANK1,2",
            ["buy,1,100,day", "buy,0,100,day", "buy,1,100,day", "buy,1,100,day"],
            "--sender",
            "MEMBER1"
        );

        Assert.Equal(["OK", "LOT", "OK", "RISK_LIMIT"], ResultsIn(output));
    }

    [Theory]
    [InlineData("NOBODY", "sessions.csv has no session NOBODY")]
    [InlineData("DROPCOPY1", "DROPCOPY1 is a drop-copy session")]
    public async Task A_sender_that_cannot_trade_is_named(string sender, string fault)
    {
        var (exitCode, output, error) = await CheckAsync("firm", ["buy,1,100,day"], "--sender", sender);

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(fault, error, StringComparison.Ordinal);
    }

    private static IEnumerable<string> ResultsIn(string output) =>
        output.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(',')[1]);

    private async Task<(int, string, string)> CheckAsync(string limits, string[] orders, params string[] options)
    {
        string config = (Sample.Venue with { RiskLimits = limits }).WriteTo(_folder);
        var rows = orders.Select((order, index) => $"A{index},{Protected},{order}");
        _folder.Write("orders.csv", string.Join('\n', ["id,isin,side,quantity,price,validity", .. rows]));
        return await GatewayProcess.RunAsync([
            "check",
            _folder["orders.csv"],
            "--config",
            config,
            "--market-time",
            Wednesday,
            .. options,
        ]);
    }
}
