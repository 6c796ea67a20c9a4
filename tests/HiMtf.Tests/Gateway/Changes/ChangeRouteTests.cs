using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using HiMtf.Market.Commands;
using Microsoft.AspNetCore.Builder;

namespace HiMtf.Tests;

public sealed class ChangeRouteTests
{
    private readonly AdminContext _admin = new(
        Setup.Load(new Dictionary<string, string> { ["admin-port"] = "0" }),
        GatewayProcess.Token
    );

    [Theory]
    [InlineData("/api/shortcut", "POST")]
    [InlineData("/api/shortcut", "DELETE")]
    [InlineData("/api/shortcut", "GET PUT")]
    [InlineData("/api/shortcut", "")]
    [InlineData("/API/shortcut", "POST")]
    [InlineData("/shortcut", "POST")]
    public async Task A_change_that_bypasses_the_plan_cannot_be_routed(string path, string methods)
    {
        await using var server = await AdminServer.StartAsync(_admin);
        new ChangeRoute.Mapper(server.MapGroup("/api"), _admin).Map("/planned", "", _ => new EndOutage());
        ChangeRoute.RequireOnAllWrites(server);

        if (methods == "")
            server.Map(path, () => "done");
        else
            server.MapMethods(path, methods.Split(' '), () => "done");

        Assert.Throws<InvalidOperationException>(() => ChangeRoute.RequireOnAllWrites(server)).Message.Says(path);
    }
}
