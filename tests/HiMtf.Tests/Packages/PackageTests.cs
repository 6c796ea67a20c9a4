using System.Text.RegularExpressions;

namespace HiMtf.Tests;

public class PackageTests(PackedFeed feed) : IClassFixture<PackedFeed>
{
    [Theory]
    [InlineData("HiMtf.Fix")]
    [InlineData("HiMtf.Market")]
    public async Task Each_example_in_a_package_s_README_prints_what_the_README_says(string package)
    {
        string readme = feed.ReadmeOf(package);
        var examples = Regex.Matches(readme, "```csharp\n(.*?)```\n\n```text\n(.*?)```", RegexOptions.Singleline);

        Assert.NotEmpty(examples);
        Assert.Equal(Regex.Count(readme, "```csharp"), examples.Count);
        foreach (Match example in examples)
            Assert.Equal(example.Groups[2].Value, await feed.RunAsync(example.Groups[1].Value));
    }

    [Fact]
    public async Task A_member_s_program_foretells_the_live_venue_s_answer_to_a_thousand_random_orders()
    {
        string late = "XS0000000082,SAMPLE LATE,hi-cert,45,1,FIXLEV,14:30,20:00,SPEC,";
        var files = Sample.Venue with { Instruments = $"{Sample.Venue.Instruments}\n{late}" };
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(files.WriteTo(folder), folder["data"]);
        string program = await File.ReadAllTextAsync(Repository.PathOf("tests/interop/packages/Program.cs"));

        string output = await feed.RunAsync(program, $"{gateway.Port}", $"{Wednesday}+02:00");

        Assert.Equal(
            "1000 of 1000 agree: LOT MARKET_CLOSED MAX_QUANTITY MAX_VALUE OK ORDER_TYPE PRICE_COLLAR TICK VALIDITY\n",
            output
        );
    }
}
