using System.Net;
using System.Text.Json.Nodes;
using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>An answer to a POST, or an audit entry. What it lacks reads as 0 or empty.</summary>
internal sealed record Told(HttpStatusCode Status, JsonNode Json)
{
    /// <summary>The orders cancelled, and those waiting.</summary>
    public (int, int) Counts => ((int?)Json["ordersCancelled"] ?? 0, (int?)Json["ordersWaiting"] ?? 0);

    public string Warnings => Lines("warnings");

    /// <summary>Each as "subject name old new".</summary>
    public List<string> Changes =>
        [.. Items("changes").Select(each => $"{each["subject"]} {each["name"]} {each["old"]} {each["new"]}")];

    public string Lines(string name) => string.Join('\n', Items(name));

    public JsonArray Items(string name) => Json[name]?.AsArray() ?? [];
}

/// <summary>Previews and makes changes as a supervisor does, with nothing but HTTP and FIX.</summary>
public abstract class ChangeFixture : AdminFixture
{
    private protected const string AuctionDay = "2026-10-16";

    private protected async Task<Told> PostAsync(string route, string body = "", string token = Supervisor)
    {
        var (status, text) = await CallAsync("POST", $"/api/{route}", token, body);
        return new Told(status, JsonNode.Parse(text));
    }

    private protected async Task<Told> PreviewAsync(string route, string body = "", string token = Supervisor)
    {
        var preview = await PostAsync($"{route}?preview=true", body, token);
        Assert.True(preview.Status == HttpStatusCode.OK, $"{preview}");
        return preview;
    }

    /// <summary>Sends a preview's plan back, if it has one.</summary>
    private protected Task<Told> ConfirmAsync(Told preview, string route, string body = "", string token = Supervisor)
    {
        var json = JsonNode.Parse(body == "" ? "{}" : body);
        if ((string)preview.Json["plan"] is { } plan)
            json["expect"] = plan;
        return PostAsync(route, json.ToJsonString(), token);
    }

    /// <returns>The preview, the answer and the audit entry.</returns>
    private protected async Task<Told[]> MakeAsync(string route, string body = "", string token = Supervisor)
    {
        var preview = await PreviewAsync(route, body, token);
        var answer = await ConfirmAsync(preview, route, body, token);
        Assert.True(answer.Status == HttpStatusCode.OK, $"{answer}");
        return [preview, answer, await LastAuditEntryAsync()];
    }

    private protected async Task<Told> LastAuditEntryAsync()
    {
        var (status, text) = await CallAsync("GET", "/api/audit");
        return new Told(status, JsonNode.Parse(text)[0]);
    }

    private protected async Task<Member> LogOnWithAsync(string compId, params QuickFix.Message[] orders)
    {
        var member = await Running.LogOnAsync(compId);
        Array.ForEach(orders, member.Send);
        Assert.All(await member.ReadAsync(), report => Assert.Equal("OK", report.Code));
        return member;
    }

    /// <summary>Has an order of MEMBER1 breach a limit that blocks.</summary>
    private protected static async Task BreachAsync(Member member, int quantity, string account = "OTHER")
    {
        var order = Orders.Limit(member.NextId(), Protected, Buy, quantity, 100);
        var reports = await member.ReadAsync(order.With(new QuickFix.Fields.Account(account)));
        Assert.Contains(reports, report => report.Code == "RISK_LIMIT");
    }

    /// <summary>Replaces some text in a file of the configuration.</summary>
    private protected void Edit(string file, string old, string now)
    {
        string text = File.ReadAllText(Folder[$"config/{file}"]);
        text.Says(old);
        Folder.Write($"config/{file}", text.Replace(old, now, StringComparison.Ordinal));
    }

    private protected void Append(string file, string lines) =>
        File.AppendAllText(Folder[$"config/{file}"], $"\n{lines}");
}
