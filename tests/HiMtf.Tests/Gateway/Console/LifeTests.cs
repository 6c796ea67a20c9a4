namespace HiMtf.Tests;

/// <summary>No page shows old figures as live.</summary>
public sealed class LifeTests
{
    private const string Banner = "#trouble:not([hidden])";

    [Fact]
    public async Task One_open_console_tells_of_a_hang_and_of_being_a_standby_and_comes_back_at_a_takeover()
    {
        using var servers = NatsCluster.Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAllAsync();
        await hosts.SettleAsync();
        await using var first = await ConsolePage.OpenAsync(hosts.Gateways[0]);
        await using var second = await ConsolePage.OpenAsync(hosts.Gateways[1]);
        await first.SeeAsync("main", "SAMPLE PROTECTED");
        await second.SeeAsync(Banner, "This gateway is a standby");

        await hosts.Gateways[0].SignalAsync("STOP");
        await first.SeeAsync(Banner, "does not answer. What is shown is out of date: it is from 2026-10-14 10:0");
        await second.SeeAsync("main", "SAMPLE PROTECTED");
        await second.Page.WaitForSelectorAsync("#trouble[hidden]");

        await hosts.Gateways[0].SignalAsync("CONT");
        await first.SeeAsync(Banner, "This gateway is a standby");
        await first.Page.WaitForSelectorAsync("body.stale");

        await second.GoToAsync("health");
        await second.ActAsync("Hand over to a standby");
        await first.Page.WaitForSelectorAsync("body:not(.stale) #trouble[hidden]");
        Assert.Empty(first.Errors.Concat(second.Errors));
    }

    [Fact]
    public async Task A_hang_shows_on_a_scrolled_page_leaves_a_gap_in_the_charts_and_a_restart_needs_no_reload()
    {
        const string IsInView =
            "() => { const { top, bottom } = trouble.getBoundingClientRect(); return scrollY > 0 && top >= 0 && bottom <= innerHeight; }";
        const string HasGap =
            "() => document.querySelector('.throughput path.accent:not(.area)')?.getAttribute('d').split('M').length > 2";
        using var data = new DataFolder();
        using var gateway = await data.StartAsync();
        await using var console = await ConsolePage.OpenAsync(gateway);
        await console.GoToAsync("health");

        // With no request there is no latency to show.
        Assert.DoesNotContain(
            "median",
            await console.SeeAsync(".recent", "In the last minute"),
            StringComparison.Ordinal
        );
        await console.Page.SetViewportAsync(new() { Width = 1400, Height = 400 });
        await console.Page.EvaluateExpressionAsync("scrollTo(0, 150)");
        await gateway.SignalAsync("STOP");
        await console.SeeAsync(Banner, "out of date");
        Assert.True(await console.Page.EvaluateFunctionAsync<bool>(IsInView));
        await gateway.SignalAsync("CONT");
        await console.Page.WaitForFunctionAsync(HasGap);
        await console.Page.WaitForSelectorAsync("#trouble[hidden]");

        await gateway.StopAsync();
        await console.SeeAsync(Banner, "does not answer");
        using var again = await data.StartAsync(command =>
        {
            command.ArgumentList[command.ArgumentList.IndexOf("--admin-port") + 1] =
                $"{gateway.Admin.BaseAddress.Port}";
            command.ArgumentList.Add("--hold");
        });
        await console.SeeAsync(Banner, "on hold");
        await console.ActAsync("Open the venue");
        await console.Page.WaitForSelectorAsync("#trouble[hidden]");
        await console.ActAsync("Move the clock of the market", ("time", "2026-10-15 11:00:00"));
        await console.SeeAsync("#status", "2026-10-15 11:00");
        Assert.Empty(console.Errors);
    }
}
