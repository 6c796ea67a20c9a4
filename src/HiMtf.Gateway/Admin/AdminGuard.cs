using System.Security.Claims;
using HiMtf.Engine.Control;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.History;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

/// <summary>
/// Checks tokens, and turns faults into answers. It stands in front of every route, so that a new one cannot be left
/// open by mistake.
/// </summary>
internal sealed class AdminGuard(AdminContext admin)
{
    public async Task HandleAsync(HttpContext http, RequestDelegate next)
    {
        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy = "default-src 'self'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        try
        {
            if (http.Request.Path.StartsWithSegments("/api"))
                await CallApiAsync(http, next);
            else
                await next(http);
        }
        catch (Exception e) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            await AnswerTo(e).ExecuteAsync(http);
        }
    }

    private IResult AnswerTo(Exception e) =>
        e switch
        {
            InputException input => Answers.Fault(StatusCodes.Status422UnprocessableEntity, input.Faults),
            BadHttpRequestException bad => Answers.Fault(bad.StatusCode, bad.Message),
            HistoryBehindException => Answers.Fault(StatusCodes.Status503ServiceUnavailable, e.Message),
            VenueStoppedException => Answers.Fault(
                StatusCodes.Status503ServiceUnavailable,
                admin.Trouble() ?? e.Message
            ),
            _ => Answers.Fault(StatusCodes.Status500InternalServerError, e.Message),
        };

    private async Task CallApiAsync(HttpContext http, RequestDelegate next)
    {
        if (Authorize(http) is { } refusal)
            await refusal.ExecuteAsync(http);
        else
            await AdminConnections.RunAuthorizedAsync(http, next);

        int status = http.Response.StatusCode;
        bool foundNothing = status is StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed;
        if (foundNothing && !http.Response.HasStarted)
        {
            string fault = $"There is no {http.Request.Method} {http.Request.Path}; /openapi/v1.json lists the routes.";
            await Answers.Fault(status, fault).ExecuteAsync(http);
        }
    }

    /// <returns>The refusal; or null if the caller may go on, and is now the request's user.</returns>
    private IResult? Authorize(HttpContext http)
    {
        if (FindCaller(http.Request) is not { } caller)
        {
            http.Response.Headers.WWWAuthenticate = "Bearer";
            return Answers.Fault(StatusCodes.Status401Unauthorized, "The token is missing or wrong.");
        }

        if (caller.Access != Access.Full && !HttpMethods.IsGet(http.Request.Method))
            return Answers.Fault(StatusCodes.Status403Forbidden, $"The token of {caller.Name} is read-only.");

        List<Claim> claims = [new(ClaimTypes.Name, caller.Name), new(ClaimTypes.Role, Words.Of(caller.Access))];
        if (caller.Firm is { } firm)
            claims.Add(new Claim(Caller.FirmClaim, firm));
        http.User = new ClaimsPrincipal(new ClaimsIdentity(claims, "token"));
        return null;
    }

    private Operator? FindCaller(HttpRequest request)
    {
        const string Scheme = "Bearer ";
        string header = request.Headers.Authorization.ToString();
        if (!header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            return null;
        return Operator.Find(admin.Operators, header[Scheme.Length..].Trim());
    }
}
