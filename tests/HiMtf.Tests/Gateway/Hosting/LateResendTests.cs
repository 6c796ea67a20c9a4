using System.Net;
using System.Net.Sockets;
using HiMtf.Harness;

namespace HiMtf.Tests;

public class LateResendTests
{
    [Fact]
    public async Task A_fill_that_overtakes_the_resend_after_a_logon_comes_once_and_in_order()
    {
        using var data = new DataFolder();
        using var gateway = await data.StartAsync();
        using var relay = new TcpListener(IPAddress.Loopback, 0);
        relay.Start();
        var firstVisit = RelayAsync(relay, gateway.Port, Task.CompletedTask);
        await using var seller = await Member.LogOnAsync(
            new MemberOptions("MEMBER1", ((IPEndPoint)relay.LocalEndpoint).Port)
        );
        await using var buyer = await gateway.LogOnAsync("MEMBER2");
        await seller.ReadAsync(Orders.Limit("sell", Protected, Sell, 3, 100));
        await seller.LogOutAsync();
        await firstVisit;
        await buyer.ReadAsync(Orders.Limit("first", Protected, Buy, 1, 100));

        var overtaken = new TaskCompletionSource();
        _ = RelayAsync(relay, gateway.Port, overtaken.Task);
        await seller.LogOnAgainAsync();
        await buyer.ReadAsync(Orders.Limit("second", Protected, Buy, 2, 100));
        overtaken.SetResult();

        QuickFix.Message[] fills = [await seller.ReceiveAsync(), await seller.ReceiveAsync()];
        fills.AsWire().Are("150=F|32=1|43=Y", "150=F|32=2");
        Assert.Empty(await seller.DrainAsync());
        Assert.Empty(seller.RejectsSent);
    }

    // Passes on the member's Logon at once, and the rest of what it sends only when that is released.
    private static async Task RelayAsync(TcpListener listener, int venuePort, Task released)
    {
        using var member = await listener.AcceptTcpClientAsync();
        using var venue = new TcpClient("127.0.0.1", venuePort);
        var answers = venue.GetStream().CopyToAsync(member.GetStream());
        byte[] logon = new byte[1_024];
        int length = await member.GetStream().ReadAsync(logon);
        await venue.GetStream().WriteAsync(logon.AsMemory(0, length));
        await released;
        await Task.WhenAny(answers, member.GetStream().CopyToAsync(venue.GetStream()));
    }
}
