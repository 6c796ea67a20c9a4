using System.Security.Claims;

namespace HiMtf.Gateway.Admin;

/// <summary>Whose token a call has shown: the venue's, or one firm's.</summary>
/// <param name="Firm">Null for the venue's own operators.</param>
internal readonly record struct Caller(string? Firm)
{
    public const string FirmClaim = "firm";

    public bool IsFirm => Firm is not null;

    public static Caller Of(HttpContext http) => new(http.User.FindFirstValue(FirmClaim));

    public bool MaySee(string? firm) => Firm is null || Firm.Equals(firm, StringComparison.OrdinalIgnoreCase);
}
