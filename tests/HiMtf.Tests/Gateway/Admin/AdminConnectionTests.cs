using System.Net;
using System.Net.Sockets;

namespace HiMtf.Tests;

public class AdminConnectionTests
{
    [Fact]
    public async Task Connections_that_send_nothing_give_way_to_the_kill_switch()
    {
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(Sample.Venue.WriteTo(folder), folder["data"]);
        var idle = Enumerable.Range(0, 600).Select(_ => new Socket(SocketType.Stream, ProtocolType.Tcp)).ToList();
        try
        {
            foreach (var socket in idle)
                await socket.ConnectAsync(IPAddress.Loopback, gateway.Admin.BaseAddress.Port);

            await gateway.PostAsync("/api/firms/BANK1/suspend");
            using var health = await gateway.Admin.GetAsync("/health");
            Assert.Equal(HttpStatusCode.OK, health.StatusCode);

            // A socket is readable once the gateway has closed it.
            Assert.True(
                SpinWait.SpinUntil(
                    () => idle.Count(socket => !socket.Poll(0, SelectMode.SelectRead)) <= 256,
                    GatewayProcess.Patience
                )
            );
        }
        finally
        {
            idle.ForEach(socket => socket.Dispose());
        }
    }
}
