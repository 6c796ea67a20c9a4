namespace HiMtf.Tests;

public sealed class ForgottenOptionTests : IDisposable
{
    private readonly DataFolder _data = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task Without_its_config_a_venue_s_folder_is_refused_and_left_as_it_is()
    {
        using (var gateway = await _data.StartAsync())
            await gateway.StopAsync();

        (await AssertRefusedAsync()).Says($"Add --config {_data.Config}");
    }

    [Fact]
    public async Task So_is_one_that_the_first_release_wrote()
    {
        _data.CopyFrom(Repository.PathOf("tests/HiMtf.Tests/Data/releases/1.0.0/data"));

        (await AssertRefusedAsync()).Says("was last run with a configuration of its own");
    }

    [Fact]
    public async Task A_folder_of_any_release_s_sample_starts_and_a_start_says_what_it_changed()
    {
        _data.CopyFrom(Repository.PathOf("tests/HiMtf.Tests/Data/v1-sample"));
        for (int run = 0; run < 2; run++)
        {
            using var sample = await GatewayProcess.StartAsync(config: null, _data.Path);
            (await sample.StopAsync()).Says("Read the embedded sample configuration");
        }

        using var own = await _data.StartAsync();

        (await own.StopAsync()).Says("Changed SPEC, max gross value: from 10000000000000 to none");
    }

    [Fact]
    public async Task A_market_time_behind_the_journal_is_said_not_to_be_used()
    {
        using (var later = await GatewayProcess.StartAsync(_data.Config, _data.Path, marketTime: "2026-12-24T18:00:00"))
            await later.StopAsync();

        using var gateway = await _data.StartAsync();

        (await gateway.StopAsync()).Says(
            $"--market-time {Wednesday} is not used",
            "To start afresh, name a new folder"
        );
    }

    private async Task<string> AssertRefusedAsync()
    {
        var before = _data.Segments.ConvertAll(File.ReadAllBytes);
        var run = GatewayProcess.Command("run", "--data", _data.Path, "--port", "0", "--admin-port", "0");

        var (exitCode, error) = await DataFolder.RefusalOfAsync(run);

        Assert.Equal(2, exitCode);
        Assert.Equal(before, _data.Segments.ConvertAll(File.ReadAllBytes));
        return error;
    }
}
