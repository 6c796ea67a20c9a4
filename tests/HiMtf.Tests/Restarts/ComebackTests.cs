using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Configuration;
using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>A crash or a restore decides nothing. These drive the built program.</summary>
public sealed class ComebackTests : IDisposable
{
    private const string Friday = "2026-10-16T09:30:00";

    private readonly DataFolder _data = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task An_edit_that_was_only_previewed_is_not_applied_by_a_crash()
    {
        using (var gateway = await _data.StartAsync())
        {
            await EnterAsync(gateway, "MEMBER1", Orders.Limit("a", Lajatico, Buy, 10, 49));
            Edit("instruments.csv", "49.00", "490.00");
            await gateway.PostAsync("/api/reload?preview=true");
        }

        using var again = await _data.StartAsync();
        Assert.Equal((49, "0"), (await ReferenceAsync(again), await StatusAsync(again, "a")));
        await again.AwaitTextAsync("/api/alerts", @"files-differ.*reference price: from 49\S* to 490");
        await again.PostAsync("/api/reload");
        Assert.Equal((490, "4"), (await ReferenceAsync(again), await StatusAsync(again, "a")));
    }

    [Fact]
    public async Task A_start_after_an_orderly_stop_applies_the_files_even_if_one_before_it_was_refused()
    {
        using (var gateway = await _data.StartAsync())
        {
            await EnterAsync(gateway, "MEMBER1", Orders.Limit("a", Lajatico, Buy, 10, 49));
            await gateway.StopAsync();
        }

        Edit("instruments.csv", Lajatico, IsinOf(77));
        Edit("bands.csv", Lajatico, IsinOf(77));
        Assert.Equal(
            2,
            (
                await DataFolder.RefusalOfAsync(
                    GatewayProcess.Command([.. _data.RunArguments, "--market-time", Wednesday])
                )
            ).ExitCode
        );
        Sample.Venue.WriteTo(_data.Temp);
        Edit("instruments.csv", "49.00", "49.50");

        using var again = await _data.StartAsync();
        Assert.Equal(49.5m, await ReferenceAsync(again));
    }

    [Theory]
    [InlineData("instruments.csv", "IT0001345443,LAJATICO,order-driven,49.00,1,,,,,LAJ", "")]
    [InlineData("instruments.csv", "49.00", "forty-nine")]
    [InlineData("instruments.csv", "LAJATICO", "LAJ\uFFFE")]
    [InlineData("sessions.csv", "MEMBER1,BANK1,member,0", "")]
    [InlineData("sessions.csv", "BANK2,member", "BANK2,meber")]
    [InlineData("gateway.json", "}", "")]
    public async Task An_edit_that_was_refused_does_not_keep_the_venue_down(string file, string old, string edited)
    {
        using (var gateway = await _data.StartAsync())
        {
            await EnterAsync(gateway, "MEMBER1", Orders.Limit("a", Lajatico, Buy, 10, 49));
            Edit(file, old, edited);
            using var refusal = await gateway.Admin.PostAsync("/api/reload", null);
            Assert.Equal(HttpStatusCode.UnprocessableEntity, refusal.StatusCode);
        }

        using var again = await _data.StartAsync();
        Assert.Equal("0", await StatusAsync(again, "a"));
        await again.AwaitTextAsync("/api/alerts", "files-differ");
    }

    [Fact]
    public async Task Credentials_come_from_sound_files_or_else_the_private_copy_and_are_in_no_backup()
    {
        string hash = PasswordHash.Create("secret"u8);
        _data.Temp.Write("config/sessions.csv", $"comp_id,firm,role,password_hash\nMEMBER1,BANK1,member,{hash}");
        _data.Temp.Write(
            "config/operators.csv",
            $"name,token_hash,access\nleaver,{Convert.ToHexString(Operator.HashOf("old"))},full"
        );
        (await _data.StartAsync()).Dispose();
        _data.Temp.Write("config/sessions.csv", "spoilt");
        _data.Temp.Write("config/operators.csv", "name,token_hash,access");

        using var again = await _data.StartAsync();
        var options = new MemberOptions("MEMBER1", again.Port) { AsksWhyRefused = true, ResetOnLogon = true };
        await Assert.ThrowsAsync<LogonRefusedException>(() => Member.LogOnAsync(options));
        await using var member = await Member.LogOnAsync(options with { Password = "secret" });
        again.Admin.DefaultRequestHeaders.Authorization = new("Bearer", "old");
        using var revoked = await again.Admin.GetAsync("/api/status");
        Assert.Equal(HttpStatusCode.Unauthorized, revoked.StatusCode);

        Assert.Equal(0, (await _data.RunAsync("backup", _data.Temp["copy"])).ExitCode);
        Assert.DoesNotContain(Directory.GetFiles(_data.Temp["copy"]), path =>
            File.ReadAllText(path).Contains(hash, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Settings_that_have_gone_after_a_crash_stay_and_edited_ones_are_named()
    {
        string settings = _data.Temp.Write("config/gateway.json", """{ "compId": "VENUE" }""");
        (await _data.StartAsync()).Dispose();
        File.Delete(settings);
        using (var again = await _data.StartAsync())
        {
            await again.AwaitTextAsync("/api/alerts", "files-differ.*has gone");
            await again.AwaitTextAsync("/api/status", "VENUE");
        }

        await File.WriteAllTextAsync(settings, """{ "compId": "OTHER" }""");
        using var third = await _data.StartAsync();
        await third.AwaitTextAsync("/api/alerts", "files-taken.*comp id");
    }

    [Theory]
    [InlineData("backup", "", "DIR is empty")]
    [InlineData("init", " ", "DIR is empty")]
    [InlineData("new-token", "a,b", "no comma")]
    public async Task An_argument_that_cannot_be_used_is_named(string command, string argument, string cause)
    {
        var (exitCode, _, error) = await GatewayProcess.RunAsync(command, argument);

        Assert.Equal(2, exitCode);
        Assert.Contains(cause, error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_outage_over_the_whole_phase_leaves_that_week_without_an_auction()
    {
        await CrashWithCrossedBookAsync();

        using var again = await StartAsync("2026-10-19T08:00:00");
        await using var member = await DataFolder.LogOnAnewAsync(again, "MEMBER1");
        var messages = await member.ReadAsync();
        Assert.DoesNotContain(messages, message => message[150] == "F");
        Assert.Contains(
            "the venue was down",
            messages.Single(message => message[150] == "C")[58],
            StringComparison.Ordinal
        );
        Assert.Equal("No auction this week", messages.Single(message => message.Type == "B")[148]);
        await again.AwaitTextAsync("/api/alerts", "auction-missed");
        await _data.AssertVerifiesAndExportsAsync();
    }

    [Fact]
    public async Task A_venue_that_is_back_within_the_phase_uncrosses_then()
    {
        await CrashWithCrossedBookAsync();

        using var again = await StartAsync("2026-10-16T11:53:00");
        await using var member = await DataFolder.LogOnAnewAsync(again, "MEMBER1");
        var fill = (await member.ReadAsync()).Single(message => message[150] == "F");
        Assert.StartsWith("20261016-09:53:", fill[60], StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_hold_lets_the_operator_act_before_members_come_in_or_anything_falls_due()
    {
        await CrashWithCrossedBookAsync();

        using var held = await StartAsync("2026-10-16T11:53:00", "--hold");
        await held.AwaitTextAsync("/health", "on hold");
        var options = new MemberOptions("MEMBER1", held.Port) { AsksWhyRefused = true, ResetOnLogon = true };
        var refusal = await Assert.ThrowsAsync<LogonRefusedException>(() => Member.LogOnAsync(options));
        Assert.Contains("on hold", refusal.Message, StringComparison.Ordinal);
        using (var preview = await held.Admin.PostAsync("/api/open?preview=true", null))
            Assert.Matches("2026-10-16T11:53.*Trades that would be made: 1", await preview.Content.ReadAsStringAsync());
        await held.PostAsync("/api/firms/BANK2/suspend");
        await held.PostAsync("/api/open");

        Assert.Equal("0", await StatusAsync(held, "a"));
        await held.AwaitTextAsync("/api/status", "2026-10-16T11:53");
        await held.AwaitTextAsync("/health", "serving");
        await _data.AssertVerifiesAndExportsAsync();
    }

    [Fact]
    public async Task Ids_go_on_above_any_that_were_used_however_often_a_backup_is_restored()
    {
        List<long> ids = [];
        using (var gateway = await _data.StartAsync())
        {
            await TradeAsync(gateway, "a");
            Assert.Equal(0, (await _data.RunAsync("backup", _data.Temp["copy"])).ExitCode);
            await TradeAsync(gateway, "b");
        }

        foreach (string restore in (string[])["c", "d"])
        {
            Directory.Delete(_data.Path, recursive: true);
            _data.CopyFrom(_data.Temp["copy"]);
            using var restored = await _data.StartAsync();
            await TradeAsync(restored, restore);
        }

        using (var again = await _data.StartAsync())
            await TradeAsync(again, "e");
        Assert.Equal(ids.Distinct().Order(), ids);
        Assert.Equal(ids[^2] + 4, ids[^1]);

        async Task TradeAsync(GatewayProcess gateway, string id)
        {
            await EnterAsync(gateway, "MEMBER2", Orders.Limit(id, Protected, Sell, 1, 100));
            var reports = await EnterAsync(gateway, "MEMBER1", Orders.Limit(id, Protected, Buy, 1, 100));
            ids.Add(long.Parse(reports.Last(report => report[150] == "F")[17], null));
        }
    }

    [Theory]
    [InlineData("disk")]
    [InlineData("os")]
    public async Task A_newest_segment_that_is_cut_short_after_a_kill_is_damage(string durability)
    {
        using (var gateway = await StartAsync(Wednesday, "--durability", durability))
        {
            await using var member = await gateway.LogOnAsync("MEMBER1");
            await DataFolder.BuyAsync(member, "a", 200);
            await gateway.SignalAsync("KILL");
        }

        int lengthBeforeZeros = (await File.ReadAllBytesAsync(_data.Segments[^1])).AsSpan().TrimEnd((byte)0).Length;
        using (var segment = File.OpenWrite(_data.Segments[^1]))
            segment.SetLength(lengthBeforeZeros / 4);

        var verify = await _data.RunAsync("verify");
        var start = await _data.FailToStartAsync();
        Assert.Equal((1, 2), (verify.ExitCode, start.ExitCode));
        Assert.All([verify.Error, start.Error], error =>
            Assert.Contains("that were committed are missing", error, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task SIGHUP_does_not_stop_the_venue()
    {
        using var gateway = await _data.StartAsync();
        await gateway.SignalAsync("HUP");

        Assert.Equal("0", (await EnterAsync(gateway, "MEMBER1", Orders.Limit("a", Lajatico, Buy, 10, 49)))[^1][150]);
        await gateway.StopAsync();
    }

    [Fact]
    public async Task A_noncharacter_in_a_file_is_a_fault_with_its_line()
    {
        string orders = _data.Temp.Write("orders.csv", $"isin,side,quantity,price\n{Lajatico},buy,1,49\uFFFE");
        var check = await GatewayProcess.RunAsync("check", orders);
        Edit("instruments.csv", "BCP", "B\uFFFECP");
        var start = await _data.FailToStartAsync();

        Assert.Equal((2, 2), (check.ExitCode, start.ExitCode));
        Assert.Contains("orders.csv, line 2: U+FFFE", check.Error, StringComparison.Ordinal);
        Assert.Contains("instruments.csv, line 3: U+FFFE", start.Error, StringComparison.Ordinal);
    }

    private static async Task<List<Wire>> EnterAsync(GatewayProcess gateway, string compId, QuickFix.Message request)
    {
        await using var member = await DataFolder.LogOnAnewAsync(gateway, compId);
        return await member.ReadAsync(request);
    }

    private static async Task<string> StatusAsync(GatewayProcess gateway, string id)
    {
        var request = new QuickFix.FIX44.OrderStatusRequest()
            .For(Lajatico)
            .With(new QuickFix.Fields.ClOrdID(id), new QuickFix.Fields.Side(Buy));
        return (await EnterAsync(gateway, "MEMBER1", request)).Single(report => report[150] == "I")[39];
    }

    private static async Task<decimal> ReferenceAsync(GatewayProcess gateway) =>
        (await gateway.Admin.GetFromJsonAsync<JsonElement>($"/api/instruments/{Lajatico}"))
            .GetProperty("referencePrice")
            .GetDecimal();

    private Task<GatewayProcess> StartAsync(string time, params string[] more) =>
        GatewayProcess.StartAsync(_data.Config, _data.Path, marketTime: time, more: more);

    private async Task CrashWithCrossedBookAsync()
    {
        using var gateway = await StartAsync(Friday);
        await EnterAsync(gateway, "MEMBER1", Orders.Limit("a", Lajatico, Buy, 10, 49));
        await EnterAsync(gateway, "MEMBER2", Orders.Limit("b", Lajatico, Sell, 10, 49));
    }

    private void Edit(string file, string old, string edited)
    {
        string path = Path.Combine(_data.Config, file);
        File.WriteAllText(path, File.ReadAllText(path).Replace(old, edited, StringComparison.Ordinal));
    }
}
