namespace HiMtf.Tests;

public class DemoTests
{
    [Fact]
    public async Task The_demo_shows_a_trade_and_each_kind_of_reject()
    {
        var (exitCode, output, _) = await GatewayProcess.RunAsync("demo");
        Assert.Equal(0, exitCode);
        Assert.All(
            [
                "bought 200 at 100.05",
                "TICK:",
                "PRICE_COLLAR:",
                "MAX_QUANTITY:",
                "MAX_VALUE:",
                "MARKET_CLOSED:",
                "theoretical price 22.00 for 500",
                "expired",
                "SPREAD:",
                "request for execution",
                "bought 100 at 100.15",
                "HALTED:",
                "RISK_WARNING: max_open_value of BANK2 is 10000 and 5700 is used",
                "RISK_LIMIT: max_open_value of BANK2 is 10000 and 9500 is used",
                "RISK_BLOCKED:",
                "releases the block",
            ],
            text => Assert.Contains(text, output, StringComparison.Ordinal)
        );
    }
}
