using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>A reload shows all that it changes, and the worst first.</summary>
public sealed class ReloadPreviewTests : ChangeFixture
{
    [Fact]
    public async Task Cancels_among_harmless_edits_are_a_warning()
    {
        await StartAsync(WithCertificates(10));
        await using var member = await LogOnWithAsync(
            "MEMBER1",
            Orders.Limit("a", Lajatico, Buy, 1, 46),
            Orders.Limit("b", Lajatico, Buy, 1, 46)
        );
        Edit("instruments.csv", "PLAIN", "RENAMED");
        Edit("instruments.csv", "49.00", "52.00");

        var preview = await PreviewAsync("reload");

        preview.Warnings.Says("off the market: 2");
        Assert.Equal(11, preview.Changes.Count);
    }

    [Fact]
    public async Task A_limit_that_is_cut_comes_before_sixty_new_names()
    {
        await StartAsync(WithCertificates(60) with { RiskLimits = "firm,max_open_orders\nBANK1,3000" });
        Edit("instruments.csv", "PLAIN", "RENAMED");
        Edit("risk-limits.csv", "3000", "3");

        var accounts = await MakeAsync("reload");

        Assert.All(accounts, told => Assert.Equal("BANK1 max_open_orders 3000 3", told.Changes[0]));
        Assert.All(accounts, told => Assert.Equal(61, told.Changes.Count));
    }

    [Fact]
    public async Task Every_change_of_a_long_list_can_be_reached()
    {
        await StartAsync(WithCertificates(1_500));
        Edit("instruments.csv", "PLAIN", "RENAMED");

        var first = await PreviewAsync("reload");
        var rest = await PostAsync($"reload?preview=true&offset={first.Changes.Count}");

        Assert.Equal(1_500, first.Changes.Union(rest.Changes).Count());
        Assert.Equal((string)first.Json["plan"], (string)rest.Json["plan"]);
    }

    [Fact]
    public async Task A_list_of_warnings_that_is_cut_short_says_so()
    {
        await StartAsync(WithCertificates(60));
        Edit("instruments.csv", "PLAIN,hi-cert,100", "PLAIN,hi-cert,1000");

        (await PreviewAsync("reload")).Warnings.Says("Did you mean 100", "There are more warnings");
    }

    [Theory]
    [InlineData("operators.csv", "clerk,HASH,full,BANK2", "clerk access  full", "clerk firm  BANK2")]
    [InlineData("operators.csv", "clerk,HASH,read-only,", "clerk access  read-only", "clerk firm  every firm")]
    [InlineData("sessions.csv", "COPY2,BANK2,drop-copy,", "COPY2 firm  BANK2", "COPY2 role  drop-copy")]
    [InlineData(
        "instruments.csv",
        "XS0000000058,NEW,hi-cert,7,1,BULL,09:05,17:30,SPEC,",
        "XS0000000058 reference_price  7",
        "XS0000000058 specialist  SPEC"
    )]
    public async Task A_new_row_shows_its_values_and_no_secret(string file, string row, string one, string other)
    {
        await StartAsync();
        string hash = HashOf("token-of-clerk");
        Append(file, row.Replace("HASH", hash, StringComparison.Ordinal));

        var accounts = await MakeAsync("reload");

        Assert.All(accounts, told => string.Join('\n', told.Changes).Says(one, other));
        Assert.All(accounts, told => Assert.DoesNotContain(hash, $"{told.Json}", StringComparison.OrdinalIgnoreCase));
    }

    private static Files WithCertificates(int count)
    {
        var rows = Enumerable.Range(100, count).Select(each => $"\n{IsinOf(each)},PLAIN,hi-cert,100,1,INV CP,,,SPEC,");
        return Sample.Venue with { Instruments = Sample.Venue.Instruments + string.Concat(rows) };
    }
}
