using System.Diagnostics;
using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>Trials on real file systems. They need root, in order to mount.</summary>
[Trait("Category", "Trial")]
public sealed class FailedSyncTrial : IAsyncLifetime
{
    private readonly TempFolder _temp = new();
    private readonly Stack<string> _mounted = [];

    public ValueTask InitializeAsync() => default;

    public async ValueTask DisposeAsync()
    {
        while (_mounted.Count > 0)
            await UnmountAsync();
        _temp.Dispose();
    }

    [Fact(Explicit = true)]
    public async Task Orders_outlast_a_failed_sync_a_restart_and_a_remount()
    {
        // The image is sparse, so a write to a new block fails while the file system under it is full.
        string image = _temp["under/image"];
        await MountAsync("under", "-t", "tmpfs", "-o", "size=64m", "tmpfs");
        await RunAsync("truncate", "-s", "256M", image);
        await RunAsync("/usr/sbin/mkfs.ext4", "-q", "-b", "4096", "-J", "size=4", image);
        await MountAsync("disk", "-o", "loop", image);
        using var data = new DataFolder(path: _temp["disk/data"]);
        List<Wire> acknowledged = [];
        using (var gateway = await data.StartAsync())
        {
            await using var member = await gateway.LogOnAsync("MEMBER2");
            acknowledged.AddRange(await DataFolder.BuyAsync(member, "a", 10));
            await RunAsync("sync", "-f", data.Path);

            // The zeros that went ahead lose their room. Only the file's data is to fail, so ext4's own journal gets
            // some.
            await RunAsync("fallocate", "--dig-holes", image);
            await GiveRoomToJournalAsync(image);
            await FillAsync(_temp["under/filler"]);

            // They arrive as one burst, so that whole pages are in the sync that fails.
            await gateway.SignalAsync("STOP");
            for (int i = 0; i < 300; i++)
                member.Send(Orders.Limit($"b{i}", Protected, Buy, 1, 99));
            await gateway.SignalAsync("CONT");
            Assert.Equal(1, await gateway.ExitAsync());
            Assert.Contains("Could not sync", gateway.Log, StringComparison.Ordinal);
            File.Delete(_temp["under/filler"]);
        }

        using (var restarted = await data.StartAsync())
        {
            await using var member = await DataFolder.LogOnAnewAsync(restarted, "MEMBER2");
            acknowledged.AddRange(await DataFolder.BuyAsync(member, "c", 50));
        }

        await UnmountAsync();
        await MountAsync("disk", "-o", "loop", image);
        (await data.StartAsync()).Dispose();
        string orders = (await data.RunAsync("export", "orders")).Output;
        Assert.All(acknowledged, report => Assert.Contains($",{report[11]},", orders, StringComparison.Ordinal));
        await data.AssertVerifiesAndExportsAsync();
        TestContext.Current.TestOutputHelper.WriteLine($"{acknowledged.Count} acknowledged orders were kept.");
    }

    [Fact(Explicit = true)]
    public async Task A_data_folder_on_a_read_only_mount_is_named_as_that()
    {
        await MountAsync("disk", "-t", "tmpfs", "tmpfs");
        using var data = new DataFolder(path: _temp["disk/data"]);
        (await data.StartAsync()).Dispose();
        await RunAsync("mount", "-o", "remount,ro", _temp["disk"]);

        var (exitCode, error) = await data.FailToStartAsync();
        Assert.Contains("Read-only file system", error, StringComparison.Ordinal);
        Assert.Equal(2, exitCode);
        await data.AssertVerifiesAndExportsAsync();
    }

    private static async Task RunAsync(string tool, params string[] arguments)
    {
        var (exitCode, output) = await GatewayProcess.RunAsync(new ProcessStartInfo(tool, arguments));
        Assert.True(exitCode == 0, $"{tool}: {output}");
    }

    private static async Task FillAsync(string path)
    {
        var fill = new ProcessStartInfo("dd", ["if=/dev/zero", $"of={path}", "bs=4096"]);
        Assert.NotEqual(0, (await GatewayProcess.RunAsync(fill)).ExitCode);
    }

    private static async Task GiveRoomToJournalAsync(string image)
    {
        var listBlocks = new ProcessStartInfo("/usr/sbin/debugfs", ["-R", "blocks <8>", image]);
        string blocks = (await GatewayProcess.RunApartAsync(listBlocks)).Output;
        using var file = File.OpenHandle(image, FileMode.Open, FileAccess.ReadWrite);
        byte[] bytes = new byte[4096];
        foreach (string block in blocks.Trim().Split(' '))
        {
            long offset = long.Parse(block, null) * bytes.Length;
            RandomAccess.Read(file, bytes, offset);
            RandomAccess.Write(file, bytes, offset);
        }
    }

    private async Task MountAsync(string name, params string[] arguments)
    {
        Directory.CreateDirectory(_temp[name]);
        await RunAsync("mount", [.. arguments, _temp[name]]);
        _mounted.Push(_temp[name]);
    }

    private Task UnmountAsync() => RunAsync("umount", _mounted.Pop());
}
