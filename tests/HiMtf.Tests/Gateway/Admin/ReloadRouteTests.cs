using HiMtf.Harness;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

public sealed class ReloadRouteTests : AdminFixture
{
    [Fact]
    public async Task A_reload_applies_wholly_or_not_at_all_and_orphans_no_order()
    {
        await StartAsync();
        await using var one = await Running.LogOnAsync("MEMBER1");
        await one.ReadAsync(Orders.Limit("a", Bull, Buy, 1, 2));
        var grown = Sample.Venue with
        {
            Instruments = $"{Sample.Venue.Instruments}\n{IsinOf(9)},NEW,hi-cert,10,1,INV CP,09:05,17:30,SPEC,",
            Sessions = $"{Sample.Venue.Sessions}\nMEMBER3,BANK3,member,0",
        };
        Folder.Write("config/operators.csv", "name,token_hash,access");

        foreach (
            var (files, fault) in ((Files, string)[])
                [
                    (grown with { Holidays = "date\nsoon" }, "holidays.csv, line 2"),
                    (
                        grown with
                        {
                            Instruments = grown.Instruments.Replace(Bull, IsinOf(8), StringComparison.Ordinal),
                        },
                        $"{Bull} has live orders"
                    ),
                    (
                        grown with
                        {
                            Sessions = grown.Sessions.Replace("MEMBER1", "MEMBER4", StringComparison.Ordinal),
                        },
                        "MEMBER1 has live orders"
                    ),
                ]
        )
        {
            files.WriteTo(Folder);
            var (status, text) = await CallAsync("POST", "/api/reload", Supervisor);
            Assert.Equal(UnprocessableEntity, status);
            Assert.Contains(fault, text, StringComparison.Ordinal);
            Assert.Equal(NotFound, (await CallAsync("GET", $"/api/instruments/{IsinOf(9)}")).Status);
            Assert.DoesNotContain("MEMBER3", (await CallAsync("GET", "/api/sessions")).Text, StringComparison.Ordinal);
        }

        grown.WriteTo(Folder);
        Assert.Equal(OK, (await CallAsync("POST", "/api/reload", Supervisor)).Status);
        Assert.Equal(Unauthorized, (await CallAsync("GET", "/api/status", Supervisor)).Status);
        await using var three = await Running.LogOnAsync("MEMBER3");
        (await three.ReadAsync(Orders.Limit("a", IsinOf(9), Buy, 1, 10))).Are("150=0");
        (await three.ReadAsync(Orders.Limit("b", Bull, Sell, 1, 2))).Are("150=0", "150=F");
        Assert.Equal(
            ["supervisor done", "supervisor refused", "supervisor refused", "supervisor refused"],
            (await GetAsync("/api/audit"))
                .EnumerateArray()
                .Where(entry => Show(entry, "action") == "/api/reload")
                .Select(entry => Show(entry, "author result"))
        );
    }
}
