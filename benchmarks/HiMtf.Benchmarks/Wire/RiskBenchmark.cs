namespace HiMtf.Benchmarks;

/// <summary>A broker's orders under every risk limit, beside the same orders under none.</summary>
internal static class RiskBenchmark
{
    private const int Accounts = 1_000;

    private const string Header =
        "firm,comp_id,account,max_order_quantity,max_order_value,max_open_orders,max_open_value,"
        + "max_gross_value,max_long_value,max_short_value,max_repeats,restricted";

    private const string Limits =
        "1000,1000000,100000,1000000000,1000000000000,1000000000,1000000000,1000,XS0000000025";

    public static void Run(string[] options)
    {
        var accounts = Enumerable.Range(0, Accounts).Select(account => $"BANK1,,ACCOUNT{account},{Limits}");
        string limits = string.Join('\n', [Header, $"BANK1,,,{Limits}", $"BANK1,MEMBER1,,{Limits}", .. accounts]);

        int comparisons = options is [var count] ? int.Parse(count, null) : 3;
        Comparison.WriteHeader();
        for (int i = 0; i < comparisons; i++)
        {
            using var unlimited = Server.Gateway("os", new() { ["gateway.json"] = Server.OneSegment });
            using var limited = Server.Gateway(
                "os",
                new() { ["gateway.json"] = Server.OneSegment, ["risk-limits.csv"] = limits }
            );
            Comparison.WriteRow(
                $"Every limit on a firm, its session and {Accounts:N0} accounts",
                new Load(Flow.ForClients(), limited.LogOn()),
                new Load(Flow.ForClients(), unlimited.LogOn()),
                () => new Turn(limited, unlimited)
            );
        }
    }
}
