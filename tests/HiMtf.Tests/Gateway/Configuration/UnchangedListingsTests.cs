using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;

namespace HiMtf.Tests;

public sealed class UnchangedListingsTests : IDisposable
{
    private const string Instruments = $"""
        isin,name,segment,reference_price,type,start,specialist,period_start
        {Protected},ONE,hi-cert,100,INV CP,09:05,SPEC,2026-01-01
        {Lajatico},TWO,order-driven,49,,,,
        """;

    private readonly TempFolder _folder = new();
    private readonly Setup _first;

    public UnchangedListingsTests()
    {
        _folder.Write("instruments.csv", Instruments);
        _folder.Write("bands.csv", $"isin,band,from\n{Lajatico},1,2020-01-01");
        _folder.Write("sessions.csv", "comp_id,firm,role\nSPECIALIST1,SPEC,specialist");
        _first = Load();
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void They_are_not_read_again_and_a_reload_warns_as_a_fresh_reading_does()
    {
        _folder.Write("sessions.csv", "comp_id,firm,role\nSPECIALIST1,OTHER,specialist");
        var reloaded = _first.Reload();

        Assert.Same(_first.Venue.Rulebook.Listings, reloaded.Venue.Rulebook.Listings);
        Assert.Equal(Load().Warnings, reloaded.Warnings);
        string.Join('\n', reloaded.Warnings).Says("(period_start)", "no firm SPEC has a specialist session");
    }

    [Fact]
    public void An_edit_is_seen_though_the_file_keeps_its_length_and_its_time()
    {
        var writtenAt = File.GetLastWriteTimeUtc(_folder["instruments.csv"]);
        _folder.Write("instruments.csv", Instruments.Replace(",100,", ",101,", StringComparison.Ordinal));
        File.SetLastWriteTimeUtc(_folder["instruments.csv"], writtenAt);

        Assert.Equal(101, _first.Reload().Venue.Rulebook.Listings[0].ReferencePrice);
    }

    [Fact]
    public void They_are_judged_again_when_a_file_that_they_depend_on_changes()
    {
        string name = ConfigFolder.RuleFiles.Single(file =>
            ConfigFolder.Defaults[file]().Contains("certificate-start", StringComparison.Ordinal)
        );
        _folder.Write(name, ConfigFolder.Defaults[name]().Replace("09:05", "09:06", StringComparison.Ordinal));
        Assert.Throws<InputException>(() => _first.Reload()).Message.Says("does not offer 09:05");

        File.Delete(_folder[name]);
        File.Delete(_folder["bands.csv"]);
        Assert.Throws<InputException>(() => _first.Reload()).Message.Says("has no liquidity band");
    }

    private Setup Load() => Setup.Load(new Dictionary<string, string> { ["config"] = _folder.Path });
}
