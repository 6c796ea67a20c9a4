namespace HiMtf.Gateway.Hosting;

/// <summary>A venue that a command runs for itself, in a folder that it then deletes.</summary>
internal static class ScratchVenue
{
    /// <summary>Everything that a HIMTF_ variable could point elsewhere is given here.</summary>
    public static Dictionary<string, string?> OptionsFor(string folder, string marketTime) =>
        new()
        {
            ["config"] = folder,
            ["data"] = Path.Combine(folder, "data"),
            ["listen"] = "127.0.0.1",
            ["admin-listen"] = "127.0.0.1",
            ["port"] = "0",
            ["admin-port"] = "0",
            ["comp-id"] = "HIMTF",
            ["durability"] = "os",
            ["market-time"] = marketTime,
        };
}
