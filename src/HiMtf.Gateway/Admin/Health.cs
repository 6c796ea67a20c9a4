using System.Text.Json.Serialization;

namespace HiMtf.Gateway.Admin;

/// <summary>The answer of /health.</summary>
/// <param name="Status">"serving", or why members are not being served.</param>
/// <param name="Warnings">What needs an operator, though it does not stop the venue. Absent if nothing does.</param>
internal sealed record Health(
    string Status,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<string>? Warnings
)
{
    /// <summary>A warning leaves the status at 200, or a load balancer would turn members away.</summary>
    public static IResult Of(AdminContext admin)
    {
        string? trouble = admin.Trouble();
        List<string> warnings = [.. admin.LaggingReplicas(), .. Upkeep.FindWarnings(admin).Select(each => each.Text)];
        var health = new Health(trouble ?? "serving", warnings.Count > 0 ? warnings : null);
        int status = trouble is null ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return Results.Json(health, statusCode: status);
    }
}
