using System.Net;
using HiMtf.Harness;

namespace HiMtf.Tests;

public sealed class RiskLimitFileTests : AdminFixture
{
    private static readonly (Files Files, string Place, string Fault)[] _bad =
    [
        BadLimits("firm,max_open_value\nBANK9,1", 2, "has no firm BANK9"),
        BadLimits("firm,max_open_value\nVENDOR,1", 2, "VENDOR has no session that may trade"),
        BadLimits("firm,comp_id,max_open_value\nBANK1,MEMBER9,1", 2, "session MEMBER9 of BANK1"),
        BadLimits("firm,comp_id,max_open_value\nBANK1,MEMBER2,1", 2, "session MEMBER2 of BANK1"),
        BadLimits("firm,comp_id,account,max_open_value\nBANK1,MEMBER1,A,1", 2, "not both"),
        BadLimits($"firm,restricted\nBANK1,{Bull} {IsinOf(77)}", 2, $"has no {IsinOf(77)}"),
        BadLimits("firm,max_open_value\nBANK1,1\nBANK2,-1", 3, "from 0 to"),
        BadLimits("firm,max_open_value\nBANK1,1\nbank1,2", 3, "on line 2 already"),
        BadLimits("firm,max_open_value,on_breach\nBANK1,,block", 2, "sets no limit"),
        BadLimits("firm,max_opne_value\nBANK1,1", 1, "the nearest is max_open_value"),
        BadLimits("firm,max_open_value,on_breach\nBANK1,1,stop", 2, "must be alert"),
        BadLimits("firm;max_open_value\nBANK1;1.000", 2, "could be 1 or 1000"),
        BadRate("USD", "0", "from 0.00000001"),
        BadRate("USD", "-0.9", "from 0.00000001"),
        BadRate("EUR", "0.9", "the instrument is in euro"),
    ];

    [Fact]
    public async Task Validate_and_a_reload_name_the_line_of_each_fault_and_the_old_limits_stay()
    {
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_order_quantity\nBANK1,7" });
        foreach (var (files, place, fault) in _bad)
        {
            var (exitCode, output, _) = await GatewayProcess.RunAsync("validate", "--config", files.WriteTo(Folder));
            var (status, answer) = await CallAsync("POST", "/api/reload");

            Assert.Equal((1, HttpStatusCode.UnprocessableEntity), (exitCode, status));
            Assert.All([output, answer], text => Assert.Matches($"{place}, column.*{fault}", text));
        }

        await using var member = await Running.LogOnAsync("MEMBER1");
        (await member.ReadAsync(Orders.Limit("a", Bull, Buy, 8, 2))).Are("150=8|103=3", "35=B");
        (await member.ReadAsync(Orders.Limit("b", Bull, Buy, 7, 2))).Are("150=0");
    }

    [Theory]
    [InlineData("Firm;Max Open Value;Max Gross Value\nbank1;1.000.000,50;250.000")]
    [InlineData("firm;max_open_value;max_gross_value\nBANK1;€ 1.000.000,50;250 000")]
    [InlineData("firm,max_open_value,max_gross_value\nBANK1,\"1,000,000.50\",\"250,000\"")]
    public void Amounts_are_read_as_a_spreadsheet_writes_them(string file)
    {
        var limits = (Sample.Venue with { RiskLimits = file }).Load().Rulebook.RiskLimits;

        Assert.Equal([1_000_000.50m, 250_000m], limits.Select(limit => limit.Value));
    }

    [Fact]
    public void Round_amounts_show_the_thousands_separator_by_repeating_it()
    {
        const string File = "firm;max_open_value;max_gross_value\nBANK1;250.000;1.000.000";
        var limits = (Sample.Venue with { RiskLimits = File }).Load().Rulebook.RiskLimits;

        Assert.Equal([250_000m, 1_000_000m], limits.Select(limit => limit.Value));
    }

    [Fact]
    public void A_rate_may_have_a_decimal_comma()
    {
        string file = $"isin;name;segment;reference_price;type;currency;eur_rate\n{Bull};B;hi-cert;2;BULL;GBP;1,165";

        Assert.Equal(1.165m, (Sample.Venue with { Instruments = file }).Load().Rulebook.Listings[0].EurRate);
    }

    [Fact]
    public async Task After_init_the_sample_firms_can_be_replaced_and_validate_counts_only_limits_that_are_there()
    {
        await GatewayProcess.RunAsync("init", Folder.Path);
        Folder.Write("sessions.csv", "comp_id,firm,role\nMINE,OURS,member");
        var (exitCode, without, _) = await GatewayProcess.RunAsync("validate", "--config", Folder.Path);
        Folder.Write("risk-limits.csv", "firm,max_open_value,max_repeats\nOURS,1,1");
        var (_, with, _) = await GatewayProcess.RunAsync("validate", "--config", Folder.Path);

        Assert.Equal(0, exitCode);
        Assert.Matches(@"^valid: \d+ instruments and 1 sessions\s*$", without);
        Assert.Equal($"{without}risk limits: 2", with.TrimEnd());
    }

    private static (Files, string, string) BadLimits(string file, int line, string fault) =>
        (Sample.Venue with { RiskLimits = file }, $"risk-limits.csv, line {line}", fault);

    private static (Files, string, string) BadRate(string currency, string rate, string fault)
    {
        const string Header = "isin,name,segment,reference_price,type,currency,eur_rate";
        var files = Sample.Venue with { Instruments = $"{Header}\n{Bull},B,hi-cert,2,BULL,{currency},{rate}" };
        return (files, "instruments.csv, line 2", fault);
    }
}
